using Demon.Evolution.Rounds;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Scoring;

namespace Demon.Systems;

/// <summary>Plans the measurement of one protocol, on a fine grid and again on that of the search, and reads its answer.</summary>
internal sealed class PotentialMeasurement(PotentialExperiment experiment)
{
    // Single precision leaves about this much of a mean that is exactly 0, as the work of a trap that is mirrored in the particle is.
    private const double Rounding = 1e-6;

    private readonly PotentialTask task = experiment.Task;
    private readonly SamplingPlan plan = experiment.Task.Kind.PlanOfMeasurement(experiment);
    private readonly double? freeEnergyChange = experiment.Shape.HasFeedback ? null : experiment.System.FreeEnergyChange;

    public Workload Workload => new PotentialJob(task, experiment.Shape, experiment.Grid, plan)
    {
        FineGrid = experiment.FineGrid,
        FreeEnergyChange = freeEnergyChange,
    }.ToWorkload();

    public static bool IsStable(double[] answer) => Sample.EscapedIn(answer) == 0;

    public PotentialResult Read(double[] answer)
    {
        var formulas = new TaskFormulas(task);
        Columns columns = PotentialMeasurer.ColumnsOf(formulas, freeEnergyChange);
        int width = Sample.WidthOf(columns);
        var measured =
            new MeasuredProtocol(experiment, formulas, new Sample(columns, answer[..width]), new Sample(columns, answer[width..]));
        var result = new PotentialResult
        {
            Goal = experiment.Goal.Name,
            MoreIsBetter = experiment.Goal.MoreIsBetter,
            Stable = IsStable(answer),
            Trajectories = plan.Trajectories,
            Escaped = measured.Fine.Escaped / measured.Fine.Trajectories,
            TimeStep = task.Step / experiment.FineGrid.Substeps,
            Events = 2 * plan.Events,
            Requirements = [.. task.Requirements.Select(text => new RequirementResult(text, Value: null, Error: null, Met: false))],
        };
        if (result.Stable) result = task.Kind.Result(measured, WithFormulas(result, measured));
        return result with { Warnings = PotentialWarnings.Of(measured, result) };
    }

    private static PotentialResult WithFormulas(PotentialResult result, MeasuredProtocol measured)
    {
        TaskFormulas formulas = measured.Formulas;
        MeasuredValue objective = measured.ValueOf(formulas.Objective);
        var parts = formulas.GoalParts.ToDictionary(part => part.Text, part => measured.ValueOf(part.Mean));
        return result with
        {
            Objective = objective.Value,
            ObjectiveError = objective.Error,
            GoalParts = parts.Count > 1 ? parts : [],
            Requirements = [.. formulas.Requirements.Select(requirement => requirement.Judge(measured.Fine.Of, Rounding))],
            Measured = formulas.Measures.ToDictionary(measure => measure.Name, measure => measured.ValueOf(measure.Formula)),
        };
    }
}
