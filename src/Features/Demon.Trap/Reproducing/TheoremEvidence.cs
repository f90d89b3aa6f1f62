using Demon.Physics;
using Demon.Reports.Scenarios;
using Demon.Trap.Analysis;
using Demon.Trap.Analysis.Theorems;
using Demon.Trap.Report;

namespace Demon.Trap.Reproducing;

/// <summary>The tests of the fluctuation theorems in the paper's Figure 4.</summary>
internal sealed class TheoremEvidence
{
    /// <summary>The paper does not state its second t_f. At this one the exact drift is well beyond the sampling error.</summary>
    public const double LongInterval = 0.1;

    /// <summary>The durations, in 1/ω₀, at which the weak and the strong feedback pump the same entropy.</summary>
    public const double WeakDuration = 6, StrongDuration = 0.1;

    /// <param name="fit">Of the trained velocity network, if it has one.</param>
    /// <param name="sampling">How many trajectories.</param>
    /// <param name="seed">The reproduction's.</param>
    /// <param name="parallel">The threads.</param>
    public TheoremEvidence(VelocityFit? fit, Sampling sampling, ulong seed, ParallelOptions parallel)
    {
        Sampling = sampling;
        FluctuationTheorems theorems = AnalysisNoise.Theorems(sampling, seed, parallel);
        TheoremResult At(double gain, double interval) =>
            theorems.Both(new Apparatus { Interval = interval }, new(gain), continuous: false)!;
        Apparatus Stepped(double gain) => FluctuationTheorems.Continuous(Evidence.Paper.Quality, gain);
        Theorem Continuous(double gain) => theorems.Both(Stepped(gain), new(gain), continuous: true)!.Entropy!;
        TheoremResult Lasting(double gain, double duration)
        {
            int steps = (int)Math.Ceiling(duration / Stepped(gain).Step);
            return theorems.Both(
                new Apparatus { Interval = duration / steps / Evidence.Paper.Quality }, new(gain), continuous: true, [steps])!;
        }

        double paper = Evidence.Paper.Interval;
        Heat = At(Evidence.PaperGain, paper).Heat;
        TanhHeat = fit is null ? null : theorems.Heat(Evidence.Paper, fit.Tanh.Protocol)?.Heat;
        Weak = (Continuous(Evidence.WeakGain), At(Evidence.WeakGain, paper).Entropy!, At(Evidence.WeakGain, LongInterval).Entropy!);
        Strong = (Continuous(Evidence.StrongGain), At(Evidence.StrongGain, paper).Entropy!);
        EqualPumping = (Lasting(Evidence.WeakGain, WeakDuration), Lasting(Evidence.StrongGain, StrongDuration));
    }

    public Sampling Sampling { get; }

    /// <summary>The heat theorem at the paper's gain and t_f.</summary>
    public Theorem Heat { get; }

    /// <summary>The same for the tanh fit of the trained network.</summary>
    public Theorem? TanhHeat { get; }

    /// <summary>The entropy theorem at the weak gain.</summary>
    public (Theorem Continuous, Theorem AtPaper, Theorem AtLong) Weak { get; }

    /// <summary>The entropy theorem at the strong gain.</summary>
    public (Theorem Continuous, Theorem AtPaper) Strong { get; }

    public (TheoremResult Weak, TheoremResult Strong) EqualPumping { get; }
}
