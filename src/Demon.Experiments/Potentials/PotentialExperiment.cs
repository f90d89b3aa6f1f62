using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Physics.Potentials;

namespace Demon.Experiments.Potentials;

/// <summary>An experiment of the <see cref="PotentialScenario"/>.</summary>
/// <param name="Task">The physics.</param>
/// <param name="Potential">The task's, checked.</param>
/// <param name="Kind">Of the protocol.</param>
/// <param name="Shape">Of the protocol.</param>
/// <param name="Grid">On which a search integrates.</param>
internal sealed record PotentialExperiment(
    PotentialTask Task, CheckedPotential Potential, ControlKind Kind, ControlShape Shape, TimeGrid Grid)
    : Experiment
{
    public Aim Aim { get; init; } = new();

    public SimulationSettings Simulation { get; init; } = new();

    public override Scenario Scenario => PotentialScenario.Instance;

    public override Goal Goal => Aim.GoalOf(Task);

    public override int ParameterCount => Shape.ParameterCount;

    public override PotentialProblem Problem() => Task.Controls.All(control => control.IsFixed)
        ? throw new BadInputException("There is nothing to train, since no control may change. Use demon evaluate, or add to [controls].")
        : new PotentialProblem(this);

    public override double? ObjectiveOf(double score) => Aim.IsMixed ? -score : null;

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
