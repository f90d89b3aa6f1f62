using Demon.Physics.Kernel;
using Demon.Physics.Theory;

namespace Demon.Physics.Statistics;

/// <summary>
/// From trajectories to a <see cref="Measurement"/>. Each lane gives one independent sample of each quantity. A segment's result is
/// their sums and sums of squares, which simply add over segments.
/// </summary>
internal static class LaneStatistics
{
    public const int Width = 2 * Quantities + 2;

    private const int Quantities = (int)Quantity.VGrowth + 1, DivergedAt = Width - 2, EventsAt = Width - 1;

    // Three such checks go with each result, and none should raise a false alarm in a lifetime of runs.
    private const double Significant = 5;

    private enum Quantity
    {
        // 1 − power. At high Q the power is 1 to seven places, and the scatter of its square would be lost to rounding.
        Shortfall,
        WorkPower,
        EstimatorGap,
        HalvesGap,
        Temperature,
        WorkSquared,
        TrapSquared,
        XX,
        XGrowth,
        VV,
        VGrowth,
    }

    /// <summary>Simulates one segment and writes its <see cref="Width"/> numbers.</summary>
    public static void Sample(Apparatus apparatus, Protocol protocol, MeasurementPlan plan, ulong noise, Span<double> sums,
        CancellationToken cancellation)
    {
        using var engine = Engine.Create(apparatus, protocol.Shape, noise);
        Ensemble ensemble = engine.Start(protocol.Parameters);
        engine.Run([ensemble], plan.BurnIn, tally: false, cancellation);
        engine.Run([ensemble], plan.Intervals / 2, tally: true, cancellation);
        double[][] early = Means(ensemble, plan.Intervals / 2);
        engine.Run([ensemble], plan.Intervals / 2, tally: true, cancellation);
        double[][] whole = Means(ensemble, plan.Intervals);

        sums[..Width].Clear();
        (sums[DivergedAt], sums[EventsAt]) = (ensemble.Diverged ? 1 : 0, ensemble.Clock * Ensemble.Lanes);
        var step = Propagator.Of(apparatus);
        for (int lane = 0; lane < Ensemble.Lanes && !ensemble.Diverged; lane++)
        {
            double Mean(Moment moment) => whole[(int)moment][lane];
            double Change(Moment moment) => 2 * (Mean(moment) - early[(int)moment][lane]);
            double power = step.Heat(Mean(Moment.YY), Mean(Moment.YV), Mean(Moment.VV)) / apparatus.Interval;
            double work = Mean(Moment.Work) / apparatus.Interval;
            Add(sums, Quantity.Shortfall, 1 - power);
            Add(sums, Quantity.WorkPower, work);
            Add(sums, Quantity.EstimatorGap, power - work);
            Add(sums, Quantity.HalvesGap, step.Loss.Form(Change(Moment.YY), Change(Moment.YV), Change(Moment.VV)));
            Add(sums, Quantity.Temperature, step.KineticIntegral(Mean(Moment.YY), Mean(Moment.YV), Mean(Moment.VV)) / apparatus.Step);
            Add(sums, Quantity.WorkSquared, Mean(Moment.WorkSquared));
            Add(sums, Quantity.TrapSquared, Mean(Moment.TrapSquared));
            Add(sums, Quantity.XX, Mean(Moment.XX));
            Add(sums, Quantity.XGrowth, Change(Moment.XX));
            Add(sums, Quantity.VV, Mean(Moment.VV));
            Add(sums, Quantity.VGrowth, Change(Moment.VV));
        }
    }

    /// <summary>The measurement that the sum of all segments' results makes.</summary>
    public static Measurement Summarise(Apparatus apparatus, Protocol protocol, MeasurementPlan plan, double[] sums)
    {
        double lanes = (double)plan.Segments * Ensemble.Lanes;
        double Mean(Quantity q) => sums[2 * (int)q] / lanes;
        double Error(Quantity q) => Math.Sqrt(Math.Max(0, sums[2 * (int)q + 1] / lanes - Mean(q) * Mean(q)) / (lanes - 1));
        bool Vanishes(Quantity q) => Math.Abs(Mean(q)) <= Significant * Error(q);

        // The mean over the second half against that over the first. Free diffusion gives at most 3.
        double Growth(Quantity q, Quantity change) => (Mean(q) + Mean(change) / 2) / (Mean(q) - Mean(change) / 2);
        bool Grows(Quantity q, Quantity change, double factor) => Growth(q, change) > factor && Mean(change) > 3 * Error(change);

        // A linear loop can be unstable too slowly for any simulation to show, but the theory knows.
        bool unstable = sums[DivergedAt] > 0 || (LinearTheory.Applies(apparatus, protocol.Shape)
            ? LinearTheory.Solve(apparatus, protocol) is null
            : Runs(Quantity.XX, Quantity.XGrowth, 4) || Runs(Quantity.VV, Quantity.VGrowth, 2));

        // Far beyond thermal motion, and still growing: one lane that escapes is enough, though it is never significant.
        bool Runs(Quantity q, Quantity change, double factor) => Growth(q, change) > factor && Mean(q) > 100;

        // Damping that cools to T takes about T t_r to do so. Where that outlasts the run, its two halves can look alike.
        double power = 1 - Mean(Quantity.Shortfall), cooling = Mean(Quantity.Temperature) / apparatus.Interval;
        double leftOfStart = power * Math.Exp(-plan.BurnIn / cooling) * Math.Min(1, cooling / plan.Intervals);

        var measurement = new Measurement { Events = (long)sums[EventsAt] };
        double meanWork = Mean(Quantity.WorkPower) * apparatus.Interval;
        return unstable ? measurement : measurement with
        {
            Stable = true,
            Power = power,
            PowerError = Error(Quantity.Shortfall),
            WorkPower = Mean(Quantity.WorkPower),
            WorkPowerError = Error(Quantity.WorkPower),
            EffectiveTemperature = Mean(Quantity.Temperature),
            WorkStd = Math.Sqrt(Math.Max(0, Mean(Quantity.WorkSquared) - meanWork * meanWork)),
            XRms = Math.Sqrt(Mean(Quantity.XX)),
            VRms = Math.Sqrt(Mean(Quantity.VV)),
            TrapRms = Math.Sqrt(Mean(Quantity.TrapSquared)),
            HalvesAgree = Vanishes(Quantity.HalvesGap),
            EstimatorsAgree = Vanishes(Quantity.EstimatorGap),
            MayStillCool = leftOfStart > 3 * Error(Quantity.Shortfall) && !LinearTheory.Applies(apparatus, protocol.Shape),
            Drifts = Grows(Quantity.XX, Quantity.XGrowth, 1.5),
        };
    }

    private static double[][] Means(Ensemble ensemble, long intervals) =>
        Array.ConvertAll(Enum.GetValues<Moment>(), moment => Array.ConvertAll(ensemble.Sum(moment).ToArray(), sum => sum / intervals));

    private static void Add(Span<double> sums, Quantity quantity, double sample)
    {
        sums[2 * (int)quantity] += sample;
        sums[2 * (int)quantity + 1] += sample * sample;
    }
}
