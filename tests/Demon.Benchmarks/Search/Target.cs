using Demon.Evolution;
using Demon.Experiments.Scenarios;
using Demon.Physics;
using Demon.Trap;
using Demon.Trap.Scoring;

namespace Demon.Benchmarks.Search;

/// <summary>A power that a search from random parameters should reach, by its final validation and with x_rms under 10.</summary>
internal sealed record Target(string Name, double Power, string Preset, params string[] Overrides)
{
    public static IReadOnlyList<Target> All { get; } =
    [
        new("velocity", 0.96875, "velocity"),
        new("position", 0.82, "position"),
        new("x, x[-1], trap", 0.95, "position", """protocol.inputs=["x","x[-1]","trap"]"""),
        new("velocity, t_f 0.002", 0.996, "velocity", "feedback.interval=0.002"),
        new("threshold", 0.506, "threshold"),
    ];

    public PowerExperiment Experiment(int seed, params string[] further) =>
        PowerExperiment.Load(Preset, [.. Overrides, .. further, $"seed={seed}"]) with { Parameters = null };

    public bool IsReachedBy(Measurement measured) => measured.Power >= Power && measured.XRms < 10;

    /// <summary>Runs a training to its end on this thread.</summary>
    /// <returns>The validation, with the events of the whole training.</returns>
    public static Measurement Finish(PowerProblem problem, Training training)
    {
        while (training.Ask() is { } round) training.Tell(round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective)));
        Measurement measured = problem.Read(training.Outcome!);
        return measured with { Events = measured.Events + training.Outcome!.Cost };
    }
}
