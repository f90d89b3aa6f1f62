using Demon.Physics;
using MathNet.Numerics.Statistics;

namespace Demon.Trap.Analysis.Theorems;

/// <summary>Both theorems for one idealisation of a velocity protocol.</summary>
internal sealed record TheoremCase(VelocityFeedback Feedback, bool Continuous, Theorem Heat, Theorem Entropy)
{
    public string Form => Feedback.IsLinear ? "linear" : "tanh";

    public string Label => $"{Form}, {(Continuous ? "continuous" : "at t_f")}";
}

/// <summary>
/// The heat theorem of one protocol on its own apparatus. A velocity protocol also has cases: its linear and tanh forms with a perfect
/// sensor, at its t_f and continuously. The events include the burn-in.
/// </summary>
internal sealed record TheoremStudy(Theorem Heat, IReadOnlyList<TheoremCase> Cases, long Events)
{
    /// <summary>Where the data show no saturation, the tanh feedback saturates at this many times the trap's rms.</summary>
    public const double AssumedSaturation = 4;

    /// <summary>The heat of an interval follows from its ends only if the trap stands still in between.</summary>
    public static bool Applies(Apparatus apparatus) => double.IsInfinity(apparatus.ActuatorBandwidth);

    /// <summary>Gives null if the protocol runs away in one of the many trajectories.</summary>
    public static TheoremStudy? Of(Explanation explanation, FluctuationTheorems theorems)
    {
        Apparatus own = explanation.Apparatus;
        if (theorems.Heat(own, explanation.Protocol) is not { } heat) return null;
        if (explanation.Fit is not { } fit) return new(heat.Heat, [], heat.Events);

        double saturation = fit.Tanh.IsLinear ? AssumedSaturation * explanation.Decisions.Traps.StandardDeviation() : fit.Tanh.Saturation;
        VelocityFeedback[] feedbacks = [new(fit.Gain.Value * own.Gain), new(fit.Tanh.Gain * own.Gain, saturation)];
        List<TheoremCase> cases = [];
        long events = heat.Events;
        foreach (bool continuous in (bool[])[false, true])
        {
            foreach (VelocityFeedback feedback in feedbacks)
            {
                Apparatus ideal = continuous
                    ? FluctuationTheorems.Continuous(own.Quality, feedback.Gain)
                    : new Apparatus { Quality = own.Quality, Interval = own.Interval };
                if (theorems.Both(ideal, feedback, continuous) is not { Entropy: { } entropy } result) continue;
                cases.Add(new(feedback, continuous, result.Heat, entropy));
                events += result.Events;
            }
        }

        return new(heat.Heat, cases, events);
    }
}
