using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;

namespace Demon.Physics.Harmonic.Statistics;

/// <summary>
/// Simulates one segment of a measurement. Each lane gives one independent sample of each <see cref="Observable"/>, and the segment's
/// result is their <see cref="SampleSums"/>.
/// </summary>
internal static class LaneStatistics
{
    public static void Sample(
        Apparatus apparatus, Protocol protocol, MeasurementPlan plan, ulong noise, Span<double> result, CancellationToken cancellation)
    {
        using var engine = Engine.Create(apparatus, protocol.Shape, noise);
        Ensemble ensemble = engine.Start(protocol.Parameters);
        long half = plan.Intervals / 2;
        engine.Run([ensemble], plan.BurnIn, tally: false, cancellation);
        engine.Run([ensemble], half, tally: true, cancellation);
        Moments[] firstHalf = MeansOfLanes(ensemble, half);
        engine.Run([ensemble], half, tally: true, cancellation);
        Moments[] whole = MeansOfLanes(ensemble, plan.Intervals);

        var sums = new SampleSums(ensemble.Diverged, events: ensemble.Clock * Ensemble.Lanes);
        if (!ensemble.Diverged)
        {
            var heat = HeatEstimator.ForMeasurement(apparatus);
            Func<Moments, double> temperature = Thermometer(apparatus, heat);
            for (int lane = 0; lane < Ensemble.Lanes; lane++)
                AddLane(sums, apparatus, temperature(whole[lane]), heat, whole[lane], firstHalf[lane]);
        }

        sums.CopyTo(result);
    }

    private static Moments[] MeansOfLanes(Ensemble ensemble, long intervals)
    {
        var means = new Moments[Ensemble.Lanes];
        for (int lane = 0; lane < means.Length; lane++) means[lane] = Moments.Mean(ensemble, lane, lanes: 1, intervals);
        return means;
    }

    /// <summary>Gives the main mode's temperature from a lane's means.</summary>
    private static Func<Moments, double> Thermometer(Apparatus apparatus, HeatEstimator heat)
    {
        if (!apparatus.IsOneMode)
        {
            var plant = LinearPlant.Exact(apparatus);
            return means => plant.KineticIntegral(means.Kinetic) / apparatus.Step;
        }

        // Friction takes the heat v²/t_r, so the temperature has the same scatter as the plain heat, and gains from the same correction.
        var step = Propagator.Of(apparatus);
        return means =>
        {
            double correction = heat.Power(means) - step.Heat(means.YY, means.YV, means.VV) / apparatus.Interval;
            return step.KineticIntegral(means.YY, means.YV, means.VV) / apparatus.Step - correction;
        };
    }

    private static void AddLane(
        SampleSums sums, Apparatus apparatus, double temperature, HeatEstimator heat, Moments whole, Moments firstHalf)
    {
        Moments change = whole.ChangeSince(firstHalf);
        double power = heat.Power(whole);
        double workPower = whole.Work / apparatus.Interval;
        sums.Add(Observable.Shortfall, heat.Shortfall(whole));
        sums.Add(Observable.WorkPower, workPower);
        sums.Add(Observable.EstimatorGap, power - workPower);
        sums.Add(Observable.HalvesGap, heat.Shortfall(change));
        sums.Add(Observable.Temperature, temperature);
        sums.Add(Observable.WorkSquared, whole.WorkSquared);
        sums.Add(Observable.TrapSquared, whole.TrapSquared);
        sums.Add(Observable.XX, whole.XX);
        sums.Add(Observable.XGrowth, change.XX);
        sums.Add(Observable.VV, whole.VV);
        sums.Add(Observable.VGrowth, change.VV);
    }
}
