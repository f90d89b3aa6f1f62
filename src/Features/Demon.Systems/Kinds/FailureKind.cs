using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Model;
using Demon.Systems.Scoring;

namespace Demon.Systems.Kinds;

/// <summary>This timed task minimises the share of failures, and perhaps a price of the work.</summary>
internal sealed record FailureKind() : TimedKind(new Goal("failure", "", MoreIsBetter: false), FirstTrajectories: 1024)
{
    private static readonly Softness FirstSoftness = new(Width: 0.3, NearMiss: 0.3);

    public override double CostOfWork(PotentialTask task) => task.WorkPrice;

    public override bool PricesWork(PotentialTask task) => task.WorkPrice > 0;

    public override int LevelOfSelection(int level, int maxLevel) => maxLevel;

    /// <summary>
    /// Failures are too rare to count, so a score also counts near misses. The more trajectories it has, and the narrower the well in
    /// which they end, the nearer a miss must be.
    /// </summary>
    public override PotentialJob JobOfSearch(PotentialExperiment experiment, long size)
    {
        double sharpening = Math.Sqrt((double)size / FirstTrajectories);
        double wellWidth = 1 / Math.Sqrt(Math.Max(1, Math.Round(experiment.Potential.End?.Stiffness ?? 1)));
        var softness = new Softness(FirstSoftness.Width * wellWidth / sharpening, FirstSoftness.NearMiss / Math.Sqrt(sharpening));
        return base.JobOfSearch(experiment, size) with { Task = experiment.Task, Softness = softness };
    }

    public override Sampler SamplerOfSearch(ulong key, Dynamics dynamics, TimeGrid grid) =>
        new ImportanceSampledNoise(key, dynamics, grid.Length(dynamics.Task));

    [MethodImpl(Compile.Loop)]
    protected override void AddScores(TrajectoryBatch batch, int protocol, ReadOnlySpan<double> weights, ref ScoreSums sums)
    {
        double price = batch.Task.WorkPrice;
        Span<float> work = batch.Row(protocol, StateRow.Work);
        Span<float> margins = batch.Row(protocol, StateRow.Margin);
        Span<float> softFailures = batch.Row(protocol, StateRow.SoftFailure);
        Span<float> stepErrors = batch.Row(protocol, StateRow.StepError);
        for (int lane = 0; lane < Ensemble.Lanes; lane++)
        {
            double cost = batch.HasEscaped(protocol, lane) ? double.NaN : softFailures[lane] + price * work[lane];
            sums.Add(lane, weights[lane], -cost, margins[lane] > 0 ? 0 : 1, work[lane], stepErrors[lane]);
        }
    }
}
