using Demon.Feedback;
using Demon.Systems.Exports;
using Demon.Systems.Keys;
using Demon.Systems.Model;
using Demon.Systems.Protocols;
using Demon.Systems.Scoring;

namespace Demon.Systems;

/// <summary>In an experiment of the <see cref="PotentialScenario"/>, the grid is the one on which a search integrates.</summary>
internal sealed record PotentialExperiment(
    PotentialTask Task, CheckedSystem System, ControlKind Kind, ControlShape Shape, TimeGrid Grid)
    : FeedbackExperiment
{
    public SimulationSettings Simulation { get; init; } = new();

    /// <inheritdoc cref="ControlOrder.Doubt"/>
    public string? DoubtAboutOrder { get; init; }

    public override Scenario Scenario => PotentialScenario.Instance;

    public override Goal Goal => Task.Goal.Named();

    public TimeGrid FineGrid => Grid.Refined(Simulation.Refinement);

    public override int ParameterCount => Shape.ParameterCount;

    private Key[] IdleKeys => TaskKeys.Idle(Task.Kind, Task.Damping, Task.Coordinates.Any(coordinate => coordinate.Mass is not null));

    public override PotentialProblem Problem()
    {
        if (Task.Controls.All(control => control.IsFixed))
            throw new BadInputException(
                "There is nothing to train, since no control may change. Use demon evaluate, or add to [controls].");
        if (Shape.Free is [])
            throw new BadInputException("There is nothing to train, since protocol.free is empty. Use demon evaluate, or add to it.");
        return new PotentialProblem(this);
    }

    public override double? ObjectiveOf(double score) => Task.PricesWork ? -score : null;

    public override IEnumerable<string> WarningsOfStart()
    {
        if (Task.Success is null || System.SeeksSuccess || System.RequiresSuccess) yield break;
        yield return "task.success plays no part in this search, since neither its goal nor a requirement has failure; the failures are " +
            "only counted afterwards. To search for success, set task.minimise = \"failure\", or task.require = [\"failure <= 0.01\"].";
    }

    public override string? Flaw() => CheckedSystem.Flaw(Task);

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

    public override IEnumerable<DimensionalValue> DimensionalValues() =>
        TaskKeys.Group.DimensionalValues(Task).Where(value => !IdleKeys.Contains(value.Key));

    protected override IEnumerable<(Key Key, object? Value)> OwnValues()
    {
        (Key Key, object? Value)[] all =
        [
            .. TaskKeys.Group.Write(Task),
            .. FormulaKeys.Write(Task),
            .. CoordinateKeys.Write(Task),
            .. ScaleKeys.Group.Write(Scale),
            .. ControlKeys.Write(Task),
            .. ControlProtocolKeys.Write(Task, Kind, Shape, Parameters),
            .. SearchKeys.Write(Search),
            .. SimulationSettings.Keys.Write(Simulation),
        ];
        string[] sections =
            ["", "task", "oscillator", "coordinates", "potential", "controls", "feedback", "protocol", "measure", "simulation", "search"];
        Key[] idle = IdleKeys;
        return all.Where(pair => !idle.Contains(pair.Key)).OrderBy(pair => Array.IndexOf(sections, pair.Key.Section));
    }
}
