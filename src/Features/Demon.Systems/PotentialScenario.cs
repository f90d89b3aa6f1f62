using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Feedback;
using Demon.Goals;
using Demon.Systems.Keys;
using Demon.Systems.Kinds;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;
using Demon.Systems.Scoring;

namespace Demon.Systems;

/// <summary>In a Langevin system typed as formulas, seeks the best protocol for a goal that is a formula too.</summary>
internal sealed class PotentialScenario : Scenario
{
    /// <summary>One trajectory of a search may take so many steps of the integrator.</summary>
    private const long LongestTrajectory = 10_000_000;

    /// <summary>For rare failures, requirements and cycles, the default of search.generations is too few.</summary>
    private const long GenerationsForHardGoals = 800;

    public static PotentialScenario Instance { get; } = new();

    public override string Name => "potential";

    public override string Description => "a potential that is given as a formula";

    public override ScenarioSection Section { get; } =
        new("potential", "a potential, such as energy = \"(x - L)^2/2\" under [potential], with L under [controls]")
        {
            Alternative = CoordinateKeys.Section,
        };

    public override IReadOnlyList<string> Presets => ["erasure", "drag", "parametric", "ratchet", "engine", "shortcut", "flip"];

    public override IReadOnlyList<Key> Keys { get; } =
    [
        GeneralKeys.Format, .. TaskKeys.Group.Keys, .. ScaleKeys.Group.Keys, ControlKeys.Any, CoordinateKeys.Any, .. FormulaKeys.All,
        .. ControlProtocolKeys.All, .. SimulationSettings.Keys.Keys, .. SearchKeys.Group.Keys,
    ];

    public override IReadOnlyList<Round> Probes => PotentialProbes.All;

    public override Result BlankResult => new PotentialResult();

    public override PotentialExperiment Read(RawSettings given, RawSettings overrides)
    {
        List<string> notes = [];
        RawSettings settings = WithoutIdleKeys(ControlProtocolKeys.WithoutLeftovers(given, overrides, notes).With(overrides), notes);
        SiScale scale = ScaleKeys.Read(settings);
        PotentialTask task = TaskKeys.Read(settings, scale);
        ControlKind kind = ControlProtocolKeys.KindIn(settings, task);
        double[]? table = kind.StepsIn(settings, task, notes);
        if (table is not null) task = TaskKeys.Read(WithSteps(settings, table.Length / task.Controls.Count, notes), scale);

        TaskFormulas formulas = FormulaKeys.Check(settings, task);
        ControlShape shape = ControlProtocolKeys.ShapeIn(settings, task, kind, notes);
        Setting? change = kind.ChangeOfMeaning(given, overrides, task, shape);
        string? doubt = ControlOrder.Doubt(settings, task);
        if (doubt is not null) notes.Add(doubt);

        SimulationSettings simulation = SimulationSettings.Keys.Read(settings, scale);
        var system = CheckedSystem.Of(formulas, settings);
        TimeGrid grid = ReadGrid(settings, formulas.Quantities.Equations, system, simulation);
        notes.AddRange(SystemNotes.Of(formulas, system, shape, grid));
        return new PotentialExperiment(task, system, kind, shape, grid)
        {
            Scale = scale,
            Parameters = table ?? kind.ParametersIn(settings, task, shape, change, notes),
            DoubtAboutOrder = doubt,
            TablePath = settings[ControlProtocolKeys.Table]?.FilePath(),
            Simulation = simulation,
            Search = ReadSearch(settings, shape, isHard: system.SeeksSuccess || task.Requirements.Count > 0 || task.Kind == TaskKind.Cycle),
            Notes = notes,
        };
    }

    public override PotentialResult ReadResult(string path) => Json.ReadStored<PotentialResult>(path);

    public override IEvaluator BuildEvaluator(string job) => PotentialJob.Parse(job).Evaluator();

    private static RawSettings WithoutIdleKeys(RawSettings settings, List<string> notes)
    {
        if (settings[TaskKeys.Kind] is null && settings[TaskKeys.Duration] is { } duration)
            throw duration.Refusal("needs task.kind = \"timed\" or \"cycle\".");

        TaskKind kind = TaskKeys.Kind.In(settings);
        Damping damping = TaskKeys.Dynamics.In(settings);
        List<Key> idle = [.. TaskKeys.Idle(kind, damping, CoordinateKeys.GivesMass(settings))];
        if (kind == TaskKind.Steady && HasGoalOfTimedTask(settings)) idle.Add(GoalKeys.Minimise);
        string task = $"an {damping.Name}, {kind.Name} task";
        notes.AddRange(idle.Where(key => settings[key] is not null).Select(key => $"{key.Name} has no effect on {task}."));
        return settings.Without([.. idle]);
    }

    /// <summary>
    /// A file of one plain particle may keep the goal that it had as a timed task. In any other, such a goal is a mistake.
    /// </summary>
    private static bool HasGoalOfTimedTask(RawSettings settings)
    {
        Key[] beyondPlain = [CoordinateKeys.Any, GoalKeys.Require, FormulaKeys.Measure, RuleKind.Rules];
        return GoalKeys.GoalIn(settings) is { } goal && FormulaKeys.IsWorkOrFailure(goal)
            && !settings.Settings.Any(setting => beyondPlain.Any(key => key.Covers(setting.Key)));
    }

    private static RawSettings WithSteps(RawSettings settings, int rows, List<string> notes)
    {
        if (settings[TaskKeys.Steps] is not null && TaskKeys.Steps.In(settings) != rows)
            notes.Add($"The table has {rows} rows, so there are {rows} steps, whatever task.steps says.");
        return settings.With(new RawSettings([new Setting(TaskKeys.Steps, (long)rows, "the table")]));
    }

    private static TimeGrid ReadGrid(RawSettings settings, Equations equations, CheckedSystem system, SimulationSettings simulation)
    {
        PotentialTask task = equations.Task;
        var grid = TimeGrid.For(equations, system.Start, (int?)simulation.Substeps);
        if (!task.Kind.HasDuration || grid.Length(task) <= LongestTrajectory) return grid;
        Setting cause = settings.Latest(SimulationSettings.SubstepsKey, TaskKeys.Duration, TaskKeys.Rest, TaskKeys.Steps);
        throw cause.Refusal(FormattableString.Invariant(
            $"makes a trajectory {grid.Length(task):N0} steps of the integrator long. The limit is {LongestTrajectory:N0}. ") +
            "The automatic step is short where the potential is stiff, or where Q is so low that the dynamics could be overdamped.");
    }

    private static SearchSettings ReadSearch(RawSettings settings, ControlShape shape, bool isHard)
    {
        bool isOpen = settings[SearchKeys.Generations] is null;
        if (isHard && isOpen)
            settings = new RawSettings([.. settings.Settings, new Setting(SearchKeys.Generations, GenerationsForHardGoals, "the default")]);
        return SearchKeys.Read(settings, shape.ParameterCount, ControlProtocolKeys.SizeKeys) with { StopsWhenConverged = isOpen };
    }
}
