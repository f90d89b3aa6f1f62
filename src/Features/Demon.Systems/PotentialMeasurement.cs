using Demon.Evolution.Rounds;
using Demon.Systems.Kernel;
using Demon.Systems.Model;
using Demon.Systems.Scoring;

namespace Demon.Systems;

/// <summary>Plans the measurement of one protocol, on a fine grid and again on that of the search, and reads its answer.</summary>
internal sealed class PotentialMeasurement(PotentialExperiment experiment)
{
    private readonly PotentialTask task = experiment.Task;
    private readonly SamplingPlan plan = experiment.Task.Kind.PlanOfMeasurement(experiment);

    public Workload Workload => new PotentialJob(task, experiment.Shape, experiment.Grid, plan)
    {
        FineGrid = experiment.FineGrid,
        FreeEnergyChange = experiment.Shape.HasFeedback ? null : experiment.Potential.FreeEnergyChange,
    }.ToWorkload();

    public static bool IsStable(double[] answer) => new Sample(answer.AsSpan(0, Sample.Width)).Escaped == 0;

    public PotentialResult Read(double[] answer)
    {
        var fine = new Sample(answer.AsSpan(0, Sample.Width));
        var coarse = new Sample(answer.AsSpan(Sample.Width, Sample.Width));
        var result = new PotentialResult
        {
            Goal = experiment.Goal.Name,
            Stable = IsStable(answer),
            Trajectories = plan.Trajectories,
            Escaped = fine.Escaped / fine.Trajectories,
            TimeStep = task.Step / experiment.FineGrid.Substeps,
            Events = 2 * plan.Events,
        };
        if (result.Stable) result = task.Kind.Result(experiment, result, fine);
        return result with { Warnings = PotentialWarnings.Of(experiment, fine, coarse) };
    }
}
