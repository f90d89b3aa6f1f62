using Demon.Evolution.Rounds;
using Demon.Physics.Kernel;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;
using Demon.Systems.Kernel;
using Demon.Systems.Kinds;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;
using static Demon.Reports.Notation;

namespace Demon.Systems.Report;

/// <summary>Figures may take so many values for each distribution, and so many steps of the integrator in all.</summary>
internal sealed record SurveySize(int Values, double Substeps)
{
    public static SurveySize Glance { get; } = new(64, 1e7);

    public static SurveySize Quick { get; } = new(32_768, 2e8);

    public static SurveySize Thorough { get; } = new(131_072, 2e9);
}

/// <summary>Shows one measured protocol of a system as a page.</summary>
internal sealed class PotentialAnalysis(
    PotentialExperiment experiment, PotentialResult result, AnalysisRequest? request, CancellationToken cancellation) : IAnalysis
{
    private readonly TrajectorySurvey survey =
        SurveyOf(experiment, request is null ? SurveySize.Quick : SurveySize.Thorough, cancellation);
    private readonly PotentialTask task = experiment.Task;

    public long Events => survey.Events;

    public IReadOnlyList<string> Warnings => result.Warnings;

    public IEnumerable<string> Notes => request is not null && request != new AnalysisRequest(new(), Cutoff: null)
        ? ["--cutoff, --subsets and --trajectories have no effect on a potential. [simulation] sets the length of a measurement."]
        : [];

    public object Fields => new { };

    public IEnumerable<(string Name, string Value)> Lines => [];

    public static TrajectorySurvey SurveyOf(PotentialExperiment experiment, SurveySize size, CancellationToken cancellation)
    {
        PotentialTask task = experiment.Task;
        TimeGrid grid = experiment.FineGrid;
        var formulas = new TaskFormulas(task);

        // A column that depends on the final state makes a timed task take its rest.
        Columns columns = new(formulas.Quantities, [formulas.Quantities.Final(formulas.Quantities.Equations.All[0].Position)]);
        var dynamics = new Dynamics(columns, experiment.Shape);
        using var sampler = new Sampler(NoiseKey.For(experiment.Seed, Purpose.Analysis), dynamics.Bits);
        using var batch = TrajectoryBatch.Create(dynamics, grid, experiment.Parameters, sampler, cancellation);
        var survey = new TrajectorySurvey(batch, new ShownValues(formulas));
        double perLane = size.Substeps / Ensemble.Lanes / task.Coordinates.Count;
        int Groups(double perValue) => (int)Math.Clamp(perLane / perValue, 1, size.Values / Ensemble.Lanes);
        int BurnIn() => (int)Math.Min(SteadyKind.BurnInOf(experiment), perLane / grid.Substeps);
        double relaxation = Math.Min(1, experiment.System.RelaxationTime);
        if (task.Kind.HasDeadline) survey.FollowTimed(Groups(grid.Length(task) + grid.Refinement * dynamics.Start.Cost));
        else if (task.Kind.HasDuration) survey.FollowCycles(Groups(grid.Length(task)), BurnIn());
        else survey.FollowSteady(Groups(grid.Substeps * Math.Clamp(relaxation / task.Step, 1, 1000)), BurnIn(), relaxation);
        return survey;
    }

    public Page Page(string name, Section? training)
    {
        List<Section> sections = [Outcome(), Mechanism()];
        if (training is not null) sections.Add(training);
        sections.Add(Setup());
        string more = request is null ? " For each figure as SVG, PNG and CSV, run demon analyze." : "";
        return new(name, $"{Objective()}{(task.Energy is null ? "" : $", in U = {task.Energy}")}.{more}", sections);
    }

    private static Table TableOf(IEnumerable<(string Name, string Value)> rows) =>
        new(["Quantity", "Value"], [.. rows.Select(row => new[] { row.Name, row.Value })]);

    private string Objective()
    {
        string when = task.Kind.HasDeadline ? "by a deadline" : task.Kind.HasDuration ? "in a cycle" : "in the steady state";
        string requirements = task.Requirements.Count == 0 ? "" : $", with {string.Join(" and ", task.Requirements)}";
        return $"The {(task.Goal.MoreIsBetter ? "most" : "least")} {task.Goal.Formula} {when}{requirements}";
    }

    private Section Outcome() => new("Result")
    {
        Warnings = result.Warnings,
        Paragraphs = ["Errors are standard errors, from independent trajectories that took no part in any search. " + (task.Kind.HasDeadline
            ? "Work is positive where it is spent, and includes the jumps of the controls at both ends."
            : "Power is positive where it is extracted.")],
        Tables = [TableOf(result.Lines(NumberFormat.Typeset))],
    };

    private Section Mechanism() => new("What the protocol does")
    {
        Paragraphs = [$"Each distribution has up to {Count(survey.Snapshots.First().Places[0].Count)} values, from further trajectories." +
            (result.Stable ? "" : " Those that have escaped are left out.")],
        Figures = [.. new PotentialFigures(experiment, survey).All(result)],
    };

    private Section Setup()
    {
        static string Limit(double value) => double.IsFinite(value) ? Number(value, 6) : "none";
        string[] Row(Control control) =>
        [
            control.Name, Limit(control.Start), task.Kind.HasDeadline ? Limit(control.End) : "", Limit(control.Min), Limit(control.Max),
            Limit(control.MaxRate),
        ];
        List<Table> tables = [TableOf(Facts())];
        if (!task.IsPlain)
            tables.Add(new(["Coordinate", "Motion"], [.. task.Coordinates.Select(own => new[] { own.Name, MotionOf(own) })]));
        if (task.Controls.Count > 0) tables.Add(new(["Control", "Start", "End", "Min", "Max", "Max rate"], [.. task.Controls.Select(Row)]));
        return new("Task") { Tables = tables };
    }

    private string MotionOf(SystemCoordinate own)
    {
        string?[] facts =
        [
            own.IsSwitch
                ? $"a switch that flips at the rate {own.Flips}"
                : $"mass {Number(task.MassOf(own))}, friction {Number(task.FrictionOf(own))}, temperature {own.Temperature ?? "1"}",
            own.Force is null ? null : $"force {own.Force}",
            own.Period is { } period ? $"period {Number(period)}" : null,
            own.Start is { } start ? $"starts at {Number(start)}" : null,
        ];
        return string.Join(", ", facts.OfType<string>());
    }

    private string ProtocolText()
    {
        ControlShape shape = experiment.Shape;
        if (shape.Free is not { } free)
            return $"{(shape.IsSchedule ? "a schedule" : $"a network of {string.Join(", ", shape.Inputs)}")}, with " +
                $"{Count(shape.ParameterCount)} parameters";
        IEnumerable<string> rules =
            task.Controls.Zip(shape.Inputs).Where(pair => !pair.First.IsFixed).Select(pair => $"{pair.First.Name} = {pair.Second}");
        return string.Join("; ", rules.Concat(free.Zip(experiment.Parameters!, (name, value) => $"{name} = {Number(value, 5)}")));
    }

    private IEnumerable<(string, string)> Facts()
    {
        string Time(double time) => $"{Number(time)} × {task.Damping.TimeUnit}" +
            (NumberFormat.Typeset.Si(time / experiment.Scale.AngularFrequency, "s") is { } si ? $" = {si}" : "");
        ControlShape shape = experiment.Shape;
        bool hasVelocity = task.Layout.Velocities.Count > 0;
        yield return ("Energy (kT)", task.Energy ?? "none");
        yield return ("Dynamics", task.Damping.Name + (task.Damping.Mass > 0 ? $", Q = {Number(task.Apparatus.Quality, 6)}" : ""));
        if (NumberFormat.Typeset.Si(experiment.Scale.Sigma, "m") is { } sigma) yield return ("Unit of length, σ", sigma);
        if (task.Kind.HasDuration) yield return ("Duration", $"{Time(task.Duration)}, in {Count(task.Steps)} steps");
        else yield return ("Feedback interval", Time(task.Step));
        if (task.Success is not null)
            yield return ("Success", task.Rest > 0 ? $"{task.Success}, after a rest of {Time(task.Rest)}" : task.Success);
        if (task.Goal == StatedGoal.LeastFailure) yield return ("Price of work", $"{Number(task.WorkPrice)} failures for 1 kT");

        foreach (NamedFormula measure in task.Measures) yield return (measure.Name, measure.Formula);
        yield return ("Protocol", ProtocolText());
        if (!shape.HasFeedback) yield break;
        yield return ("Delay", $"{Number(task.Apparatus.Delay)} intervals");
        yield return ("Position noise", $"{Number(task.Apparatus.PositionNoise)} σ");
        if (hasVelocity) yield return ("Velocity noise", $"{Number(task.Apparatus.VelocityNoise)} σω₀");
        yield return ("Gain of the sensors", Number(task.Apparatus.Gain));
    }
}
