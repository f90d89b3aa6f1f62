using Demon.Evolution;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Systems.Kernel;
using Demon.Systems.Keys;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Scoring;
using Demon.Systems.Starts;
using static Demon.Systems.PotentialWarnings;

namespace Demon.Systems.Kinds;

/// <summary>The controls go from their start to their end by a deadline.</summary>
internal sealed record TimedKind() : TaskKind("timed", StatedGoal.LeastWork)
{
    // Failures are rare, so it takes more trajectories to count them than to average the work.
    private const long FirstTrajectories = 256;
    private const long FirstTrajectoriesOfFailure = 1024;

    private static readonly Softness FirstSoftness = new(Width: 0.3, NearMiss: 0.3);

    public override bool HasDuration => true;

    public override bool HasDeadline => true;

    public override Key[] IdleKeys => [TaskKeys.Interval, .. SimulationSettings.SteadyKeys];

    public override SearchSpace Adapt(SearchSpace space, PotentialExperiment experiment) =>
        space with { FirstShape = ControlSpace.FirstShapeOf(experiment) };

    public override (long First, long Most) EffortOfSearch(PotentialExperiment experiment)
    {
        long first = experiment.Simulation.SearchTrajectories
            ?? (experiment.System.SeeksSuccess || experiment.System.RequiresSuccess ? FirstTrajectoriesOfFailure : FirstTrajectories);
        return (first, experiment.Simulation.MaxTrajectories ?? 8 * first);
    }

    public override long SizeOfMeasurement(PotentialExperiment experiment) => experiment.Simulation.Trajectories;

    /// <summary>
    /// Failures are too rare to count, so a goal of failures also counts near misses. The more trajectories it has, and the narrower the
    /// well in which they end, the nearer a miss must be.
    /// </summary>
    public override PotentialJob JobOfSearch(PotentialExperiment experiment, long size)
    {
        var job = new PotentialJob(
            experiment.Task, experiment.Shape, experiment.Grid, SamplingPlan.Timed(experiment.Task, experiment.Grid, size));
        if (!experiment.System.SeeksSuccess) return job;

        double sharpening = Math.Sqrt((double)size / FirstTrajectoriesOfFailure);
        double wellWidth = 1 / Math.Sqrt(Math.Max(1, Math.Round((experiment.System.End as QuadratureStart)?.Equilibrium.Stiffness ?? 1)));
        return job with { Softness = new(FirstSoftness.Width * wellWidth / sharpening, FirstSoftness.NearMiss / Math.Sqrt(sharpening)) };
    }

    public override SamplingPlan PlanOfMeasurement(PotentialExperiment experiment) =>
        SamplingPlan.Timed(experiment.Task, experiment.FineGrid, SizeOfMeasurement(experiment));

    public override Sampler SamplerOfSearch(ulong key, Dynamics dynamics, PotentialJob job, TimeGrid grid) => job.Softness is null
        ? new PairedSampler(key, dynamics.Bits)
        : new ImportanceSampledNoise(key, dynamics, grid.Length(job.Task) * dynamics.Noises);

    public override void Run(TrajectoryBatch batch, SamplingPlan plan, Span<double> values)
    {
        batch.Start();
        batch.Advance(batch.Task.Steps);
        batch.Finish();
        batch.ReadColumns(values);
    }

    public override IEnumerable<Term?> Reported(TaskFormulas formulas, double? freeEnergyChange) =>
    [
        formulas.Task.Success is null ? null : formulas.Quantities.Failure,
        freeEnergyChange is { } change ? formulas.Quantities.Jarzynski(change) : null,
    ];

    public override PotentialResult Result(MeasuredProtocol measured, PotentialResult result)
    {
        (PotentialExperiment experiment, Quantities quantities, Sample sample) = (measured.Experiment, measured.Quantities, measured.Fine);
        Estimate work = sample.Of(quantities.Work);
        Estimate? failure = experiment.Task.Success is null ? null : sample.Of(quantities.Failure);
        double? change = experiment.System.FreeEnergyChange;

        // The mean of exp(−W) rests on rare trajectories. With more dissipation than this, a sample has too few of them for an error bar.
        bool isGentle = work.Value - change < Math.Log(sample.Trajectories) / 6;
        Estimate? jarzynski = isGentle && !experiment.Shape.HasFeedback ? sample.Of(quantities.Jarzynski(change!.Value)) : null;
        return result with
        {
            WorkDone = work.Value,
            WorkDoneError = work.Error,
            WorkStd = work.Error * Math.Sqrt(sample.Trajectories),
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

    public override IEnumerable<string?> Warnings(MeasuredProtocol measured) =>
    [
        measured.Disagreement("the work", measured.Quantities.Work, share: 0.01, least: 0.02),
        measured.Experiment.Task.Success is null ? null : measured.Disagreement("the failure", measured.Quantities.Failure, share: 0.25),
        SecondLaw(measured.Experiment, measured.Fine.Of(measured.Quantities.Work)),
    ];

    private static string? SecondLaw(PotentialExperiment experiment, Estimate work)
    {
        // The kernel adds the work in single precision.
        const double Rounding = 1e-4;
        if (experiment.Shape.HasFeedback || experiment.System.FreeEnergyChange is not { } change) return null;
        if (work.Value >= change - (Headline.Significant + 1) * work.Error - Rounding * (1 + Math.Abs(change))) return null;
        return $"The work is below the change in free energy, {NumberText.Rounded(change)} kT, which the second law forbids without " +
            $"feedback. It is an error of the integrator. {Refine}";
    }
}
