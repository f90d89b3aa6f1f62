using Demon.Physics.Harmonic.Theory;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>
/// The gains and the delays, around an apparatus's own, at which a protocol is stable for every drive that is not known. Each is varied
/// alone. The gains are factors on the apparatus's gain, and the delays are in intervals. A greatest value is infinite if none was found.
/// </summary>
internal sealed record Margins(double LeastGain, double GreatestGain, double LeastDelay, double GreatestDelay)
{
    private const double MostGain = 1000;

    /// <summary>
    /// A linear protocol is judged by the exact theory, with no limit of travel. Any other is simulated, and counts as stable while it
    /// neither runs away nor heats. Gives null if the apparatus's own values are not stable.
    /// </summary>
    public static Margins? Of(Apparatus apparatus, Protocol protocol)
    {
        bool isLinear = protocol.Shape.IsLinear;
        var drives = new ToleranceBox(apparatus, tolerance: null);
        Apparatus[] cases = [.. drives.Corners(bits: 3).Prepend(drives.Centre).Select(drives.At).Distinct()];
        bool Holds(Func<Apparatus, Apparatus> change) => cases.Select(change)
            .All(at => isLinear ? LinearTheory.IsStable(at, protocol) : WorstCase.TrialPower(at, protocol) > 0);
        bool HoldsGain(double factor) => Holds(at => at with { Gain = factor * at.Gain });
        bool HoldsDelay(double delay) => Holds(at => at with { Delay = delay });
        if (!HoldsGain(1)) return null;

        // A stable range may be followed by an unstable one and then by another, so the steps are short against the fastest period.
        double delayStep = Math.Clamp(0.2 / (apparatus.FastestResonance * apparatus.Step), 1.0 / 64, 1);
        double mostGain = Math.Min(MostGain, Apparatus.MaxGain / Math.Abs(apparatus.Gain));
        int halvings = isLinear ? 16 : 4;
        return new Margins(
            Edge(HoldsGain, from: 1, to: 0.01, step: 0.1, halvings) ?? 0,
            Edge(HoldsGain, from: 1, to: mostGain, step: 0.1, halvings) ?? double.PositiveInfinity,
            Edge(HoldsDelay, apparatus.Delay, to: 0, delayStep, halvings) ?? 0,
            Edge(HoldsDelay, apparatus.Delay, Apparatus.MaxDelay, delayStep, halvings) ?? double.PositiveInfinity);
    }

    /// <summary>The last value that holds on the way from one to another, in steps that grow; null if all hold.</summary>
    private static double? Edge(Func<double, bool> holds, double from, double to, double step, int halvings)
    {
        for (double good = from; good != to;)
        {
            double stride = Math.Max(step, Math.Abs(good - from) / 4);
            double next = to > from ? Math.Min(good + stride, to) : Math.Max(good - stride, to);
            if (!holds(next)) return Bisect(holds, good, next, halvings);
            good = next;
        }

        return null;
    }

    private static double Bisect(Func<double, bool> holds, double good, double bad, int halvings)
    {
        for (int i = 0; i < halvings; i++)
        {
            double middle = (good + bad) / 2;
            if (holds(middle)) good = middle;
            else bad = middle;
        }

        return good;
    }
}
