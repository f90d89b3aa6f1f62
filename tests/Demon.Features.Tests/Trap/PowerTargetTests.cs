using Demon.Evolution;
using Demon.Experiments.Scenarios;
using Demon.Physics;
using Demon.Trap;
using Demon.Trap.Scoring;

namespace Demon.Features.Tests.Trap;

/// <summary>The search finds the optima that the exact theory knows. The benchmark runs the whole presets on more seeds.</summary>
public sealed class PowerTargetTests
{
    [Theory]
    [InlineData(0.96875, 1e8, "velocity")]
    [InlineData(0.96875, 1e8, "velocity", "search.algorithm=ga")]
    [InlineData(0.996, 2e8, "velocity", "feedback.interval=0.002", "search.generations=25")]
    [InlineData(0.82, 2e8, "position", "search.generations=56")]
    [InlineData(0.95, 2e8, "position", "search.generations=120", "search.population=20", "search.max_events=0",
        "protocol.inputs=[x,x[-1],trap]")]
    [InlineData(0.506, 5e8, "threshold", "protocol.parameters=[1,1]", "search.generations=30")]
    public void A_search_reaches_its_target_within_its_budget(double target, double budget, string preset, params string[] overrides)
    {
        var experiment = PowerExperiment.Load(preset, overrides);
        PowerProblem problem = experiment.Problem();
        var training = new Training(problem, experiment.Search);
        while (training.Ask() is { } round) training.Tell(round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective)));

        Measurement measured = problem.Read(training.Outcome!);
        Assert.InRange(measured.Power, target, Ceiling.Of(experiment.Apparatus, experiment.Shape) + 4 * measured.PowerError);
        Assert.InRange(measured.XRms, 0, 10);
        Assert.InRange(training.Outcome!.Cost + measured.Events, 1, budget);
    }

    [Fact]
    public void The_example_of_position_kicks_beats_every_linear_protocol()
    {
        PowerExperiment example = AsPower.LoadSource(Path.Combine(AppContext.BaseDirectory, "position-kicks.json"), []);
        Measurement measured = Simulation.Measure(example.Apparatus, example.Protocol, 30_000_000, seed: 5);
        Assert.Equal(0.941875, measured.Power, 4 * measured.PowerError);
        Assert.Equal(0.941875, measured.WorkPower, 4 * measured.WorkPowerError);
    }
}
