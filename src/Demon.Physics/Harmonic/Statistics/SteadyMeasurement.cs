using Demon.Physics.Harmonic.Theory;

namespace Demon.Physics.Harmonic.Statistics;

/// <summary>
/// One measurement of a protocol's steady state: its plan, and the <see cref="Measurement"/> that its segments add up to.
/// </summary>
internal sealed class SteadyMeasurement
{
    // In standard errors. Three such checks go with each result, and none should raise a false alarm in a lifetime of runs.
    private const double Significant = 5;

    // A mean square of x or v above this is far beyond thermal motion.
    private const double FarFromThermal = 100;

    private readonly bool isLinear;
    private readonly LinearSteadyState? exact;

    /// <summary>The events do not count the burn-in, which is in intervals and is chosen here if it is null.</summary>
    public SteadyMeasurement(Apparatus apparatus, Protocol protocol, long events, long? burnIn = null)
    {
        Apparatus = apparatus;
        Protocol = protocol;
        isLinear = LinearTheory.Applies(apparatus, protocol.Shape);
        exact = LinearTheory.SolveIfLinear(apparatus, protocol);
        Plan = MeasurementPlan.ForMeasurement(events, measured => burnIn ?? BurnIn.ForMeasurement(apparatus, protocol, exact, measured));
    }

    public Apparatus Apparatus { get; }

    public Protocol Protocol { get; }

    public MeasurementPlan Plan { get; }

    /// <summary>Simulates every segment on the calling thread.</summary>
    public Measurement Run(ulong seed, CancellationToken cancellation)
    {
        double[] total = new double[SampleSums.Width];
        double[] result = new double[SampleSums.Width];
        for (int segment = 0; segment < Plan.Segments; segment++)
        {
            ulong noise = seed + ((ulong)segment << 48);
            LaneStatistics.Sample(Apparatus, Protocol, Plan, noise, result, cancellation);
            for (int i = 0; i < total.Length; i++) total[i] += result[i];
        }

        return Summarise(total);
    }

    /// <summary>Reads the sum of all segments' results.</summary>
    public Measurement Summarise(double[] total)
    {
        var sums = new SampleSums(total, Plan.Segments);
        if (IsUnstable(sums)) return new Measurement { Events = sums.Events };

        var heat = HeatEstimator.ForMeasurement(Apparatus);
        double power = heat.Supply - sums.Mean(Observable.Shortfall);
        double powerError = Math.Max(sums.Error(Observable.Shortfall), heat.RoundingError);
        double temperature = sums.Mean(Observable.Temperature);
        double meanWork = sums.Mean(Observable.WorkPower) * Apparatus.Interval;
        return new Measurement
        {
            Events = sums.Events,
            Stable = true,
            Power = power,
            PowerError = powerError,
            WorkPower = sums.Mean(Observable.WorkPower),
            WorkPowerError = sums.Error(Observable.WorkPower),
            ExactPower = exact?.Power,
            EffectiveTemperature = temperature,
            WorkStd = Math.Sqrt(Math.Max(0, sums.Mean(Observable.WorkSquared) - meanWork * meanWork)),
            XRms = Math.Sqrt(sums.Mean(Observable.XX)),
            VRms = Math.Sqrt(sums.Mean(Observable.VV)),
            TrapRms = Math.Sqrt(sums.Mean(Observable.TrapSquared)),
            HalvesAgree = Vanishes(sums, Observable.HalvesGap, heat),
            EstimatorsAgree = Vanishes(sums, Observable.EstimatorGap, heat),
            MayStillCool = !isLinear && BiasFromStart(power, temperature) > 3 * powerError,
            Drifts = Drifts(sums),
        };
    }

    private static bool Vanishes(SampleSums sums, Observable gap, HeatEstimator heat) =>
        Math.Abs(sums.Mean(gap)) <= Significant * Math.Max(sums.Error(gap), heat.RoundingError);

    /// <summary>
    /// The mean over the second half of the trajectories, divided by that over the first. Free diffusion gives at most 3.
    /// </summary>
    private static double Growth(SampleSums sums, Observable square, Observable change)
    {
        double secondHalf = sums.Mean(square) + sums.Mean(change) / 2;
        double firstHalf = sums.Mean(square) - sums.Mean(change) / 2;
        return secondHalf / firstHalf;
    }

    private static bool Drifts(SampleSums sums) =>
        Growth(sums, Observable.XX, Observable.XGrowth) > 1.5 && sums.Mean(Observable.XGrowth) > 3 * sums.Error(Observable.XGrowth);

    private bool IsUnstable(SampleSums sums)
    {
        if (sums.Diverged) return true;

        // A linear loop can be unstable too slowly for any simulation to show, but the theory knows.
        if (isLinear) return exact is null;

        // One lane that escapes is enough, although its growth is never significant.
        bool positionEscapes = sums.Mean(Observable.XX) > FarFromThermal && Growth(sums, Observable.XX, Observable.XGrowth) > 4;
        bool velocityEscapes = sums.Mean(Observable.VV) > FarFromThermal && Growth(sums, Observable.VV, Observable.VGrowth) > 2;
        return positionEscapes || velocityEscapes;
    }

    /// <summary>
    /// How much the warm start lowers the measured power. Damping that cools to a temperature T takes about T t_r to do so. Where that
    /// outlasts the run, its two halves can look alike.
    /// </summary>
    private double BiasFromStart(double power, double temperature)
    {
        double coolingIntervals = temperature / Apparatus.Interval;
        double leftAfterBurnIn = power * Math.Exp(-Plan.BurnIn / coolingIntervals);
        return leftAfterBurnIn * Math.Min(1, coolingIntervals / Plan.Intervals);
    }
}
