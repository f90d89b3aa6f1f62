using Demon.Experiments;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Feedback;
using Demon.Systems.Exports;
using Demon.Systems.Keys;
using Demon.Systems.Model;
using Demon.Systems.Scoring;

namespace Demon.Systems;

/// <summary>An experiment of the <see cref="PotentialScenario"/>.</summary>
/// <param name="Task">The physics.</param>
/// <param name="Potential">The task's, checked.</param>
/// <param name="Kind">Of the protocol.</param>
/// <param name="Shape">Of the protocol.</param>
/// <param name="Grid">On which a search integrates.</param>
internal sealed record PotentialExperiment(
    PotentialTask Task, CheckedPotential Potential, ControlKind Kind, ControlShape Shape, TimeGrid Grid)
    : FeedbackExperiment
{
    public Aim Aim { get; init; } = new();

    public SimulationSettings Simulation { get; init; } = new();

    /// <inheritdoc cref="ControlOrder.Doubt"/>
    public string? DoubtAboutOrder { get; init; }

    public override Scenario Scenario => PotentialScenario.Instance;

    public override Goal Goal => Aim.GoalOf(Task);

    public override int ParameterCount => Shape.ParameterCount;

    public override PotentialProblem Problem() => Task.Controls.All(control => control.IsFixed)
        ? throw new BadInputException("There is nothing to train, since no control may change. Use demon evaluate, or add to [controls].")
        : new PotentialProblem(this);

    public override double? ObjectiveOf(double score) => Aim.IsMixed ? -score : null;

    public override IEnumerable<string> WarningsOfStart()
    {
        if (Task.Success is null || Aim.Failure) yield break;
        yield return "task.success plays no part in this search, which minimises the work alone; the failures are only counted " +
            "afterwards. To search for success, set task.minimise = \"failure\", and task.work_price if the work matters too.";
    }

    public override string? Flaw()
    {
        if (JumpFinder.Find(Task) is not { } jump) return null;
        string[] values = [.. Task.Controls.Zip(jump.Controls, (control, value) => $"{control.Name} = {NumberText.Rounded(value, 4)}")];
        bool isAlwaysMet = jump.Controls.SequenceEqual(Task.StartValues()) || jump.Controls.SequenceEqual(Task.EndValues());

        // Adding zero turns −0 into 0.
        string place = NumberText.Rounded(Math.Round(jump.X, 6) + 0.0);
        return $"potential.energy jumps by {NumberText.Rounded(jump.Height, 3)} kT at x = {place}" +
            (values.Length == 0 ? ". " : $" when {string.Join(", ", values)}. ") +
            "A simulated particle feels only the slope and passes a jump freely, so no result is that of this potential. " +
            "Smooth the jump, as tanh(10*x) smooths sign(x)" +
            (isAlwaysMet ? "." : ", or keep the controls from such values with their min and max.");
    }

    public override RawSettings ProtocolFor(RawSettings settings, string origin, List<string> notes)
    {
        if (DoubtAboutOrder is not null) notes.Add(DoubtAboutOrder);
        string[] successors = ControlOrder.Successors(ControlOrder.NamesOf(Task.Controls), settings, origin, notes);
        Control[] renamed = [.. Task.Controls.Zip(successors, (control, name) => control with { Name = name })];
        return new RawSettings(ControlProtocolKeys.Write(Task with { Controls = renamed }, Kind, Shape, Parameters)
            .Where(pair => pair.Value is not null)
            .Select(pair => new Setting(pair.Key, pair.Value!, origin)));
    }

    public override string? ConflictWith(string file, Func<Experiment?> other, string otherFile) =>
        Task.Controls.Count > 1 && other() is PotentialExperiment stored ? ControlOrder.Conflict(Task, file, stored.Task, otherFile) : null;

    public override PlannedMeasurement Measurement()
    {
        var measurement = new PotentialMeasurement(this);
        return new PlannedMeasurement(measurement.Workload, measurement.Read);
    }

    public override IReadOnlyList<ExportFormat> ExportFormats() => PotentialExports.Of(this);

    public override IEnumerable<DimensionalValue> DimensionalValues()
    {
        Key[] idle = PotentialScenario.IdleKeys(Task.Timed, Task.Overdamped);
        return TaskKeys.Group.DimensionalValues(Task).Where(value => !idle.Contains(value.Key));
    }

    protected override IEnumerable<(Key Key, object? Value)> OwnValues()
    {
        (Key Key, object? Value)[] all =
        [
            .. TaskKeys.Group.Write(Task),
            .. Aim.Keys.Write(Aim),
            .. ScaleKeys.Group.Write(Scale),
            .. ControlKeys.Write(Task),
            .. ControlProtocolKeys.Write(Task, Kind, Shape, Parameters),
            .. SearchKeys.Group.Write(Search),
            .. SimulationSettings.Keys.Write(Simulation),
        ];
        string[] sections = ["", "task", "oscillator", "potential", "controls", "feedback", "protocol", "simulation", "search"];
        Key[] idle = PotentialScenario.IdleKeys(Task.Timed, Task.Overdamped);
        return all.Where(pair => !idle.Contains(pair.Key)).OrderBy(pair => Array.IndexOf(sections, pair.Key.Section));
    }
}
