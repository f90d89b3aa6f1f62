using System.Runtime.CompilerServices;
using Demon.Evolution;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Keys;
using Demon.Systems.Model;
using Demon.Systems.Scoring;
using static Demon.Systems.PotentialWarnings;

namespace Demon.Systems.Kinds;

/// <summary>The controls go from their start to their end by a deadline, for the least work.</summary>
internal record TimedKind(Goal Goal, long FirstTrajectories = 256) : TaskKind("timed", Goal)
{
    // A short deadline calls for hard kicks, whose error is far larger than the stiffness suggests.
    private const int LeastStepsToDeadline = 100;

    public override bool HasDeadline => true;

    public override Key[] IdleKeys => [TaskKeys.Interval, .. SimulationSettings.SteadyKeys];

    public override double StepOf(PotentialTask task) => task.Duration / task.Steps;

    public override double LongestSubstep(PotentialTask task) => task.Duration / LeastStepsToDeadline;

    public override SearchSpace Adapt(SearchSpace space, PotentialExperiment experiment) =>
        space with { FirstShape = ControlSpace.FirstShapeOf(experiment) };

    public override (long First, long Most) EffortOfSearch(PotentialExperiment experiment)
    {
        long first = experiment.Simulation.SearchTrajectories ?? FirstTrajectories;
        return (first, experiment.Simulation.MaxTrajectories ?? 8 * first);
    }

    /// <summary>A score of work has no use for the rest.</summary>
    public override PotentialJob JobOfSearch(PotentialExperiment experiment, long size) => new(
        experiment.Task with { Success = null }, experiment.Shape, experiment.Grid,
        SamplingPlan.Timed(experiment.Task, experiment.Grid, size));

    public override Sampler SamplerOfSearch(ulong key, Dynamics dynamics, TimeGrid grid) => new PairedSampler(key, dynamics.Bits);

    [MethodImpl(Compile.Loop)]
    public override void Score(PotentialJob job, TrajectoryBatch batch, ScoreSums[] scores)
    {
        Span<double> weights = stackalloc double[Ensemble.Lanes];
        for (long group = 0; group < job.Plan.Groups; group++)
        {
            batch.RunToEnd(job.Softness);
            batch.Noise.Weights(weights);
            for (int protocol = 0; protocol < scores.Length; protocol++) AddScores(batch, protocol, weights, ref scores[protocol]);
        }
    }

    public override SamplingPlan PlanOfMeasurement(PotentialExperiment experiment) =>
        SamplingPlan.Timed(experiment.Task, experiment.FineGrid, experiment.Simulation.Trajectories);

    [MethodImpl(Compile.Loop)]
    public override void Measure(PotentialJob job, TrajectoryBatch batch, Sample sample)
    {
        (double price, double? freeEnergyChange) = (job.Task.WorkPrice, job.FreeEnergyChange);
        batch.RunToEnd();
        Span<float> work = batch.Row(0, StateRow.Work);
        Span<float> margins = batch.Row(0, StateRow.Margin);
        for (int lane = 0; lane < Ensemble.Lanes; lane++)
        {
            if (!sample.Count(batch.HasEscaped(0, lane))) continue;
            double failure = margins[lane] > 0 ? 0 : 1;
            sample.Add(Observable.Work, work[lane]);
            sample.Add(Observable.Failure, failure);
            sample.Add(Observable.Objective, failure + price * work[lane]);
            if (freeEnergyChange is { } change) sample.Add(Observable.Jarzynski, PortableMath.Exp(change - work[lane]));
        }
    }

    public override PotentialResult Result(PotentialExperiment experiment, PotentialResult result, Sample sample)
    {
        Estimate work = sample.Mean(Observable.Work);
        Estimate? failure = experiment.Task.Success is null ? null : sample.Mean(Observable.Failure);
        double? change = experiment.Potential.FreeEnergyChange;

        // The mean of exp(−W) rests on rare trajectories. With more dissipation than this, a sample has too few of them for an error bar.
        bool isGentle = work.Value - change < Math.Log(sample.Trajectories) / 6;
        Estimate? jarzynski = isGentle && !experiment.Shape.HasFeedback ? sample.Mean(Observable.Jarzynski) : null;
        Estimate? objective = PricesWork(experiment.Task) ? sample.Mean(Observable.Objective) : null;
        return result with
        {
            Objective = objective?.Value,
            ObjectiveError = objective?.Error,
            WorkDone = work.Value,
            WorkDoneError = work.Error,
            WorkStd = sample.Deviation(Observable.Work),
            Failure = failure?.Value,

            // Where all trajectories agree, the error is that of one which does not.
            FailureError = failure is { } counted ? Math.Max(counted.Error, 1 / sample.Trajectories) : null,

            // Beyond these digits the quadrature has only rounding to show.
            FreeEnergyChange = change is { } known ? Math.Round(known, 9) : null,
            Jarzynski = jarzynski?.Value,
            JarzynskiError = jarzynski?.Error,
            WorkDoneJoules = work.Value * experiment.Scale.ThermalEnergy,
            WorkDoneErrorJoules = work.Error * experiment.Scale.ThermalEnergy,
        };
    }

    public override string?[] Warnings(PotentialExperiment experiment, Sample fine, Sample coarse) =>
    [
        Disagreement(experiment, "the work", Observable.Work, fine, coarse, share: 0.01, least: 0.02),
        Disagreement(experiment, "the failure", Observable.Failure, fine, coarse, share: 0.25, least: 0),
        SecondLaw(experiment, fine.Mean(Observable.Work)),
    ];

    [MethodImpl(Compile.Loop)]
    protected virtual void AddScores(TrajectoryBatch batch, int protocol, ReadOnlySpan<double> weights, ref ScoreSums sums)
    {
        Span<float> work = batch.Row(protocol, StateRow.Work);
        Span<float> stepErrors = batch.Row(protocol, StateRow.StepError);
        for (int lane = 0; lane < Ensemble.Lanes; lane++)
        {
            double cost = batch.HasEscaped(protocol, lane) ? double.NaN : work[lane];
            sums.Add(lane, weights[lane], -cost, work[lane], work[lane], stepErrors[lane]);
        }
    }

    private static string? SecondLaw(PotentialExperiment experiment, Estimate work)
    {
        // The kernel adds the work in single precision.
        const double Rounding = 1e-4;
        if (experiment.Shape.HasFeedback || experiment.Potential.FreeEnergyChange is not { } change) return null;
        if (work.Value >= change - (Headline.Significant + 1) * work.Error - Rounding * (1 + Math.Abs(change))) return null;
        return $"The work is below the change in free energy, {NumberText.Rounded(change)} kT, which the second law forbids without " +
            $"feedback. It is an error of the integrator. {Refine}";
    }
}
