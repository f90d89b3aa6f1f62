using Demon.Physics;
using Demon.Reports.Scenarios;
using Demon.Trap.Analysis;
using Demon.Trap.Analysis.Theorems;
using Demon.Trap.Report;

namespace Demon.Trap.Reproducing;

/// <summary>
/// The tests of the fluctuation theorems in the paper's Figure 4. The heat theorem is tested at the paper's gain and t_f, and for the tanh
/// fit of the trained network. The entropy theorem is tested at the weak and the strong gain.
/// </summary>
internal sealed record TheoremEvidence(
    Sampling Sampling,
    Theorem Heat,
    Theorem? TanhHeat,
    (Theorem Continuous, Theorem AtPaper, Theorem AtLong) Weak,
    (Theorem Continuous, Theorem AtPaper) Strong,
    (TheoremResult Weak, TheoremResult Strong) EqualPumping)
{
    /// <summary>The paper does not state its second t_f. At this one the exact drift is well beyond the sampling error.</summary>
    public const double LongInterval = 0.1;

    /// <summary>The durations, in 1/ω₀, at which the weak and the strong feedback pump the same entropy.</summary>
    public const double WeakDuration = 6, StrongDuration = 0.1;

    /// <summary>Runs the tests. The fit is that of the trained velocity network, if it has one.</summary>
    public static TheoremEvidence Simulate(VelocityFit? fit, Sampling sampling, ulong seed, ParallelOptions parallel)
    {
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
        return new TheoremEvidence(
            sampling,
            Heat: At(Evidence.PaperGain, paper).Heat,
            TanhHeat: fit is null ? null : theorems.Heat(Evidence.Paper, fit.Tanh.Protocol)?.Heat,
            Weak: (Continuous(Evidence.WeakGain), At(Evidence.WeakGain, paper).Entropy!, At(Evidence.WeakGain, LongInterval).Entropy!),
            Strong: (Continuous(Evidence.StrongGain), At(Evidence.StrongGain, paper).Entropy!),
            EqualPumping: (Lasting(Evidence.WeakGain, WeakDuration), Lasting(Evidence.StrongGain, StrongDuration)));
    }
}
