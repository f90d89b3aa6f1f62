using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Feedback;
using Demon.Systems.Integrators;
using Demon.Systems.Keys;
using Demon.Systems.Kinds;
using Demon.Systems.Model;
using Demon.Systems.Scoring;

namespace Demon.Systems;

/// <summary>In a potential typed as a formula, seeks the least work or failure by a deadline, or the most steady power.</summary>
internal sealed class PotentialScenario : Scenario
{
    /// <summary>One trajectory of a search may take so many steps of the integrator.</summary>
    private const long LongestTrajectory = 10_000_000;

    /// <summary>Rare failures take longer to find than the least work, and the default of search.generations is too few.</summary>
    private const long GenerationsForFailure = 800;

    public static PotentialScenario Instance { get; } = new();

    public override string Name => "potential";

    public override string Description => "a potential that is given as a formula";

    public override ScenarioSection Section { get; } =
        new("potential", "a potential, such as energy = \"(x - L)^2/2\" under [potential], with L under [controls]");

    public override IReadOnlyList<string> Presets => ["erasure", "drag", "parametric"];

    public override IReadOnlyList<Key> Keys { get; } =
    [
        GeneralKeys.Format, .. TaskKeys.Group.Keys, .. ScaleKeys.Group.Keys, ControlKeys.Any,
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
        var potential = CheckedPotential.Of(task, settings);
        notes.AddRange(potential.Function.UnusedControls.Select(control => $"The control {control.Name} is not in potential.energy."));

        ControlKind kind = ControlProtocolKeys.KindIn(settings, task);
        double[]? table = kind.StepsIn(settings, task, notes);
        if (table is not null) task = TaskKeys.Read(WithSteps(settings, table.Length / task.Controls.Count, notes), scale);

        ControlShape shape = ControlProtocolKeys.ShapeIn(settings, task, kind, notes);
        Setting? change = kind.ChangeOfMeaning(given, overrides, task, shape);
        string? doubt = ControlOrder.Doubt(settings, task);
        if (doubt is not null) notes.Add(doubt);

        SimulationSettings simulation = SimulationSettings.Keys.Read(settings, scale);
        CheckGoal(settings, task, notes);
        return new PotentialExperiment(task, potential, kind, shape, ReadGrid(settings, task, potential, simulation))
        {
            Scale = scale,
            Parameters = table ?? ControlProtocolKeys.ParametersIn(settings, task, shape, change, notes),
            DoubtAboutOrder = doubt,
            TablePath = settings[ControlProtocolKeys.Table]?.FilePath(),
            Simulation = simulation,
            Search = ReadSearch(settings, shape, task),
            Notes = notes,
        };
    }

    public override PotentialResult ReadResult(string path) => Json.ReadStored<PotentialResult>(path);

    public override IEvaluator BuildEvaluator(string job) => PotentialJob.Parse(job).Evaluator();

    private static RawSettings WithoutIdleKeys(RawSettings settings, List<string> notes)
    {
        if (settings[TaskKeys.Kind] is null && settings[TaskKeys.Duration] is { } duration)
            throw duration.Refusal("needs task.kind = \"timed\".");

        TaskKind kind = TaskKeys.Kind.In(settings);
        Integrator integrator = TaskKeys.Dynamics.In(settings);
        Key[] idle = [.. kind.IdleKeys, .. integrator.IdleKeys];
        string task = $"an {integrator.Name}, {kind.Name} task";
        notes.AddRange(idle.Where(key => settings[key] is not null).Select(key => $"{key.Name} has no effect on {task}."));
        return settings.Without(idle);
    }

    private static RawSettings WithSteps(RawSettings settings, int rows, List<string> notes)
    {
        if (settings[TaskKeys.Steps] is not null && TaskKeys.Steps.In(settings) != rows)
            notes.Add($"The table has {rows} rows, so there are {rows} steps, whatever task.steps says.");
        return settings.With(new RawSettings([new Setting(TaskKeys.Steps, (long)rows, "the table")]));
    }

    private static void CheckGoal(RawSettings settings, PotentialTask task, List<string> notes)
    {
        bool seeksSuccess = task.Kind == TaskKind.LeastFailure;
        if (seeksSuccess && task.Success is null)
            throw settings[TaskKeys.Minimise]!.Refusal("is \"failure\", which needs task.success, such as \"x < 0\".");
        if (!seeksSuccess && task.WorkPrice > 0) notes.Add("task.work_price has no effect unless task.minimise is \"failure\".");
    }

    private static TimeGrid ReadGrid(RawSettings settings, PotentialTask task, CheckedPotential potential, SimulationSettings simulation)
    {
        var grid = TimeGrid.For(task, potential.Function, (int?)simulation.Substeps);
        if (!task.Kind.HasDeadline || grid.Length(task) <= LongestTrajectory) return grid;
        Setting cause = settings.Latest(SimulationSettings.SubstepsKey, TaskKeys.Duration, TaskKeys.Rest, TaskKeys.Steps);
        throw cause.Refusal(FormattableString.Invariant(
            $"makes a trajectory {grid.Length(task):N0} steps of the integrator long. The limit is {LongestTrajectory:N0}. ") +
            "The automatic step is short where the potential is stiff, or where Q is so low that the dynamics could be overdamped.");
    }

    private static SearchSettings ReadSearch(RawSettings settings, ControlShape shape, PotentialTask task)
    {
        if (task.Kind == TaskKind.LeastFailure && settings[SearchKeys.Generations] is null)
            settings = new RawSettings([.. settings.Settings, new Setting(SearchKeys.Generations, GenerationsForFailure, "the default")]);
        return SearchKeys.Read(settings, shape.ParameterCount, ControlProtocolKeys.SizeKeys);
    }
}
