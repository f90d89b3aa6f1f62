using Demon.Evolution.Rounds;
using Demon.Experiments.Text;
using Demon.Physics.Kernel;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;
using Demon.Systems.Kernel;
using Demon.Systems.Model;
using static Demon.Reports.Notation;

namespace Demon.Systems.Report;

/// <summary>The most that the figures of a report may take.</summary>
/// <param name="Values">In each distribution.</param>
/// <param name="Substeps">Of the integrator, over all trajectories.</param>
internal sealed record SurveySize(int Values, double Substeps)
{
    public static SurveySize Glance { get; } = new(64, 1e7);

    public static SurveySize Quick { get; } = new(32_768, 2e8);

    public static SurveySize Thorough { get; } = new(262_144, 2e9);
}

/// <summary>One measured protocol of a potential, as a page.</summary>
internal sealed class PotentialAnalysis(
    PotentialExperiment experiment, PotentialResult result, AnalysisRequest? request, CancellationToken cancellation) : IAnalysis
{
    private readonly Survey survey = SurveyOf(experiment, request is null ? SurveySize.Quick : SurveySize.Thorough, cancellation);
    private readonly PotentialTask task = experiment.Task;

    public long Events => survey.Events;

    public IReadOnlyList<string> Warnings => result.Warnings;

    public IEnumerable<string> Notes => request is not null && request != new AnalysisRequest(new(), Cutoff: null)
        ? ["--cutoff, --subsets and --trajectories have no effect on a potential. [simulation] sets the length of a measurement."]
        : [];

    public object Fields => new { };

    public IEnumerable<(string Name, string Value)> Lines => [];

    public static Survey SurveyOf(PotentialExperiment experiment, SurveySize size, CancellationToken cancellation)
    {
        PotentialTask task = experiment.Task;
        TimeGrid grid = experiment.Grid.Refined(experiment.Simulation.Refinement);
        double perLane = size.Substeps / Ensemble.Lanes;
        double perValue = task.Timed ? grid.Length(task) : grid.Substeps * Math.Clamp(1 / task.Step, 1, 1000);
        int groups = (int)Math.Clamp(perLane / perValue, 1, size.Values / Ensemble.Lanes);
        int burnIn = task.Timed ? 0 : (int)Math.Min(PotentialMeasurement.BurnInOf(experiment), perLane / grid.Substeps);
        ulong key = NoiseKey.For(experiment.Seed, Purpose.Analysis);
        return Survey.Of(task, experiment.Shape, experiment.Parameters!, grid, (groups, burnIn), key, cancellation);
    }

    public Page Page(string name, Section? training)
    {
        List<Section> sections = [Outcome(), Mechanism()];
        if (training is not null) sections.Add(training);
        sections.Add(Setup());
        string more = request is null ? " For each figure as SVG, PNG and CSV, run demon analyze." : "";
        return new(name, $"{Objective()} U = {task.Energy}.{more}", sections);
    }

    private static Table TableOf(IEnumerable<(string Name, string Value)> rows) =>
        new(["Quantity", "Value"], [.. rows.Select(row => new[] { row.Name, row.Value })]);

    private string Objective() => task.Timed ? $"The least {experiment.Goal.Name} by a deadline, in" : "The most steady power, in";

    private Section Outcome() => new("Result")
    {
        Warnings = result.Warnings,
        Paragraphs = ["Errors are standard errors, from independent trajectories that took no part in any search. " + (task.Timed
            ? "Work is positive where it is spent, and includes the jumps of the controls at both ends."
            : "Power is positive where it is extracted.")],
        Tables = [TableOf(result.Lines(NumberFormat.Typeset))],
    };

    private Section Mechanism() => new("What the protocol does")
    {
        Paragraphs = [$"Each distribution has up to {Count(survey.Snapshots.First().Positions.Count)} values, from further trajectories." +
            (result.Stable ? "" : " Those that have escaped are left out.")],
        Figures =
        [
            .. new[]
            {
                PotentialFigures.Controls(experiment, survey), PotentialFigures.Work(experiment, survey, result),
                PotentialFigures.Potentials(experiment, survey), PotentialFigures.Positions(experiment, survey),
                PotentialFigures.Motion(experiment, survey),
            }.Where(figure => !figure.IsEmpty),
        ],
    };

    private Section Setup()
    {
        static string Limit(double value) => double.IsFinite(value) ? Number(value, 6) : "none";
        string[] Row(Control control) =>
            [control.Name, Limit(control.Start), task.Timed ? Limit(control.End) : "", Limit(control.Min), Limit(control.Max)];
        var controls = new Table(["Control", "Start", "End", "Min", "Max"], [.. task.Controls.Select(Row)]);
        return new("Task") { Tables = task.Controls.Count == 0 ? [TableOf(Facts())] : [TableOf(Facts()), controls] };
    }

    private IEnumerable<(string, string)> Facts()
    {
        string Time(double time) => $"{Number(time)} × {PotentialFigures.TimeUnit(task)}" +
            (NumberFormat.Typeset.Si(time / experiment.Scale.AngularFrequency, "s") is { } si ? $" = {si}" : "");
        ControlShape shape = experiment.Shape;
        yield return ("Energy (kT)", task.Energy);
        yield return ("Dynamics", task.Overdamped ? "overdamped" : $"underdamped, Q = {Number(task.Quality, 6)}");
        if (NumberFormat.Typeset.Si(experiment.Scale.Sigma, "m") is { } sigma) yield return ("Unit of length, σ", sigma);
        if (task.Timed) yield return ("Duration", $"{Time(task.Duration)}, in {Count(task.Steps)} steps");
        else yield return ("Feedback interval", Time(task.Step));
        if (task.Success is not null)
            yield return ("Success", task.Rest > 0 ? $"{task.Success}, after a rest of {Time(task.Rest)}" : task.Success);
        if (experiment.Aim.Failure) yield return ("Price of work", $"{Number(experiment.Aim.WorkPrice)} failures for 1 kT");

        string inputs = string.Join(", ", shape.Inputs.Select(input => input.Name(task)));
        yield return (
            "Protocol", $"{(shape.IsSchedule ? "a schedule" : $"a network of {inputs}")}, with {Count(shape.ParameterCount)} parameters");
        if (!shape.HasFeedback) yield break;
        yield return ("Delay", $"{Number(task.Delay)} intervals");
        yield return ("Position noise", $"{Number(task.PositionNoise)} σ");
        if (!task.Overdamped) yield return ("Velocity noise", $"{Number(task.VelocityNoise)} σω₀");
        yield return ("Gain of the sensors", Number(task.Gain));
    }
}
