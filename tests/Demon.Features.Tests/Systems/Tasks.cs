using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Systems;
using Demon.Systems.Kernel;
using Demon.Systems.Means;
using Demon.Systems.Scoring;

namespace Demon.Features.Tests.Systems;

/// <summary>Small experiment files, and the means to run them on the calling thread.</summary>
internal static class Tasks
{
    public const string Drag = """
        task = { kind = "timed", duration = 1 }
        oscillator.dynamics = "overdamped"
        potential.energy = "(x - L)^2/2"
        controls.L = { start = 0, end = 5 }
        simulation.trajectories = 20_000
        """;

    public static PotentialExperiment Read(string toml, params string[] overrides) =>
        (PotentialExperiment)Experiment.Read(TomlSettings.Parse(toml, "lab.toml"), Overrides.Parse(overrides));

    public static PotentialExperiment Preset(string name, params string[] overrides) =>
        (PotentialExperiment)Experiment.Load(name, overrides);

    public static string Parameters(params IEnumerable<double> values) =>
        $"protocol.parameters={TomlText.Of(values.Cast<object>().ToArray())}";

    public static Result Measure(Experiment experiment)
    {
        PlannedMeasurement measurement = experiment.Measurement();
        return measurement.Read(Answer(new Round(measurement.Workload, experiment.Parameters!, experiment.ParameterCount, Key: 1)));
    }

    public static PotentialResult Measure(PotentialExperiment experiment) => (PotentialResult)Measure((Experiment)experiment);

    public static PotentialResult Train(PotentialExperiment experiment)
    {
        var training = new Training(experiment.Problem(), experiment.Search);
        Dictionary<string, IEvaluator> evaluators = [];
        while (training.Ask() is { } round)
        {
            string objective = round.Workload.Objective;
            if (!evaluators.TryGetValue(objective, out IEvaluator? evaluator))
                evaluator = evaluators[objective] = ScenarioTable.BuildEvaluator(objective);
            training.Tell(round.Evaluate(evaluator));
        }

        return (PotentialResult)experiment.Measurement().Read(training.Outcome!.Validation);
    }

    /// <summary>Compiles the kernel that measures an experiment.</summary>
    public static Dynamics DynamicsOf(PotentialExperiment experiment) =>
        new(PotentialMeasurer.ColumnsOf(new TaskFormulas(experiment.Task), freeEnergyChange: null), experiment.Shape);

    private static double[] Answer(Round round) => round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective));
}
