using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>The apparatus within a tolerance on which a protocol does worst, as far as a <see cref="BoxSearch"/> finds it.</summary>
/// <param name="Apparatus">That apparatus; or, if the loop can be unstable, one on which it is.</param>
/// <param name="Power">In the stated apparatus's kT/t_r; null if the protocol runs away there.</param>
/// <param name="Error">The standard error, which is 0 where the exact theory gives the power.</param>
/// <param name="IsStable">It is also false for a linear loop that only the limit of travel holds in.</param>
internal sealed record WorstCase(Apparatus Apparatus, double? Power, double Error, bool IsStable)
{
    // Solutions of the theory times the cube of its size, and the least and the most solutions.
    private const long MostWork = 30_000_000;
    private const int LeastSolutions = 64;
    private const int MostSolutions = 800;

    // The simulated cases share their noise. The worst is then measured again on other noise, so that choosing it does not bias it.
    private const long TrialEvents = 1 << 17;
    private const long MostEventsOfTrials = 20_000_000;
    private const long FinalEvents = 1 << 21;
    private const ulong TrialNoise = 0x776F_7273_7431;
    private const ulong FinalNoise = 0x776F_7273_7432;

    public static WorstCase Of(Apparatus apparatus, Tolerance? tolerance, Protocol protocol)
    {
        var box = new ToleranceBox(apparatus, tolerance);
        if (!protocol.Shape.IsLinear) return Simulated(box, protocol, []);

        (double[] point, double power) = ByTheory(box, protocol);
        bool isStable = double.IsFinite(power);
        if (LinearTheory.Applies(apparatus, protocol.Shape)) return new(box.At(point), isStable ? power : null, 0, isStable);
        WorstCase simulated = Simulated(box, protocol, [point]);
        return isStable ? simulated : simulated with { Apparatus = box.At(point), IsStable = false };
    }

    /// <summary>For a linear protocol with unlimited travel. The power is −∞ where the loop is unstable.</summary>
    public static (double[] Point, double Power) ByTheory(ToleranceBox box, Protocol protocol)
    {
        long size = LinearTheory.SizeOf(box.At(box.Centre), protocol);
        int solutions = (int)Math.Clamp(MostWork / (size * size * size), LeastSolutions, MostSolutions);
        double Power(Apparatus at) => LinearTheory.Solve(at, protocol)?.Power ?? double.NegativeInfinity;
        var search = new BoxSearch(box, Power, solutions + box.LengthOfPass);
        return search.Lowest([box.Centre, .. box.Corners(int.Log2(solutions / 4)), .. box.Scattered(solutions / 8)], descents: 4)[0];
    }

    /// <summary>A short simulation, always on the same noise. It gives −∞ if the protocol runs away.</summary>
    public static double TrialPower(Apparatus apparatus, Protocol protocol)
    {
        var trial = new SteadyMeasurement(apparatus, protocol, TrialEvents, TrialBurnIn(apparatus, protocol));
        return trial.Run(TrialNoise, CancellationToken.None) is { Stable: true } measured ? Surer(measured).Value : double.NegativeInfinity;
    }

    /// <summary>The heat scatters with a mode that the protocol leaves warm, and the work is then the better estimator.</summary>
    private static Estimate Surer(Measurement measured) => measured.WorkPowerError < measured.PowerError
        ? new(measured.WorkPower, measured.WorkPowerError)
        : new(measured.Power, measured.PowerError);

    private static long TrialBurnIn(Apparatus apparatus, Protocol protocol) =>
        BurnIn.ForSearch(apparatus, protocol.Shape, TrialEvents / Ensemble.Lanes);

    private static WorstCase Simulated(ToleranceBox box, Protocol protocol, double[][] suspects)
    {
        double[][] starts = [.. suspects, .. box.Corners(bits: 4), box.Centre];
        long eventsOfTrial = TrialEvents + Ensemble.Lanes * TrialBurnIn(box.At(starts[0]), protocol);
        var search = new BoxSearch(box, at => TrialPower(at, protocol), (int)(MostEventsOfTrials / eventsOfTrial));
        (double[] point, double power) = search.Lowest(starts, descents: 1)[0];
        if (!double.IsFinite(power)) return new(box.At(point), Power: null, Error: 0, IsStable: false);

        // The noise of the trials may have hidden a suspect, so those are measured too.
        IEnumerable<WorstCase> finals = suspects.Append(point).Select(box.At).Distinct().Select(at => Measured(at, protocol));
        return finals.MinBy(final => final.Power ?? double.NegativeInfinity)!;
    }

    private static WorstCase Measured(Apparatus apparatus, Protocol protocol)
    {
        Measurement measured = new SteadyMeasurement(apparatus, protocol, FinalEvents).Run(FinalNoise, CancellationToken.None);
        if (!measured.Stable) return new(apparatus, Power: null, Error: 0, IsStable: false);
        Estimate power = Surer(measured);
        return new(apparatus, power.Value, power.Error, IsStable: true);
    }
}
