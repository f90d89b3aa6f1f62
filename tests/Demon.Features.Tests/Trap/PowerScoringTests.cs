using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Experiments.Scenarios;
using Demon.Physics;
using Demon.Trap;
using Demon.Trap.Scoring;

namespace Demon.Features.Tests.Trap;

/// <summary>A score from short trajectories must stand for the steady state, on any apparatus.</summary>
public sealed class PowerScoringTests
{
    private const string Linear = "protocol.kind=linear";

    [Theory]
    [InlineData(9.9e-5, "oscillator.quality=0.011", "feedback.interval=1713.6")]
    [InlineData(9.9e-5, "oscillator.quality=0.011", "feedback.interval=1713.6", Linear)]
    [InlineData(3.98e-4, "oscillator.quality=0.1", "feedback.interval=1256.6", Linear)]
    [InlineData(8.24e-9, "oscillator.quality=1e-4", "feedback.interval=2e7", Linear)]
    public void A_search_on_an_overdamped_bead_comes_near_its_ceiling(double ceiling, params string[] overrides)
    {
        var experiment =
            PowerExperiment.Load("position", ["protocol.inputs=[x]", "search.generations=25", "search.population=16", .. overrides]);
        PowerProblem problem = experiment.Problem();
        var training = new Training(problem, experiment.Search);
        while (training.Ask() is { } round) training.Tell(round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective)));

        Measurement measured = problem.Read(training.Outcome!);
        Assert.InRange(measured.Power, 0.93 * ceiling, 1.005 * ceiling);
        Assert.InRange(measured.XRms, 1, 10);
    }

    [Theory]
    [InlineData("[v]", "[-6.28]")]
    [InlineData("[x, trap]", "[0.183, 0.815]")]
    [InlineData("[x, x[-1]]", "[-9, 9]")]
    [InlineData("[v]", "[-300]", "oscillator.quality=1000", "feedback.interval=0.0002", "feedback.travel=0.01")]
    [InlineData("[x, trap]", "[0.183, 0.8]", "oscillator.quality=1e5", "feedback.interval=2e-6")]
    [InlineData("[v]", "[-6.28]", "oscillator.quality=1e5", "feedback.interval=2e-6")]
    [InlineData("[v]", "[-0.19]", "oscillator.quality=1000", "feedback.interval=0.0002", "feedback.velocity_noise=0.5")]
    [InlineData("[x]", "[0.9]", "oscillator.quality=100", "feedback.interval=0.0005")]
    public void A_good_protocol_scores_its_steady_power(string inputs, string gains, params string[] apparatus) =>
        AssertScoresItsSteadyPower(PowerExperiment.Load(
            "linear", [$"protocol.inputs={inputs}", $"protocol.parameters={gains}", "search.events=8000", .. apparatus]));

    [Fact]
    public void A_protocol_that_cools_slowly_scores_too_low_and_never_too_high()
    {
        const double Steady = 0.911817;
        PowerExperiment kicks = AsPower.LoadSource(Path.Combine(AppContext.BaseDirectory, "slow-kicks.json"), []);
        Assert.InRange(MeanScore(kicks.With("search.events=8000")).Value, 0.8, Steady);
        Assert.Equal(Steady, MeanScore(kicks.With("search.events=64000")).Value, 0.001);
    }

    [Fact]
    public void A_fifth_of_a_cheap_score_of_the_position_is_burn_in()
    {
        PowerExperiment experiment =
            PowerExperiment.Load("linear", "protocol.inputs=[x, trap]", "protocol.parameters=[0.1, 0.8]", "search.events=8000");
        Assert.InRange(Score(experiment, key: 1).Cost, 8000, 8000 / 0.8);
    }

    /// <summary>Gains that add up to just over 1 give more power for some hundreds of intervals, and then run away.</summary>
    [Fact]
    public void Cheap_scores_of_the_position_reward_no_slow_escape()
    {
        var experiment = PowerExperiment.Load(
            "position", Linear, "search.events=8000", "search.max_events=0", "search.population=20", "search.generations=60");
        PowerProblem problem = experiment.Problem();
        var training = new Training(problem, experiment.Search);
        while (training.Ask() is { } round) training.Tell(round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective)));

        Measurement measured = problem.Read(training.Outcome!);
        Assert.InRange(measured.ExactPower!.Value, 0.823, 0.8267);
        Assert.InRange(measured.XRms, 1, 5);
    }

    /// <summary>Near the origin the unit cancels the gain of 1.5. It saturates at 15, so from |x| = 30 on nothing holds x in.</summary>
    [Theory]
    [InlineData("inf", false)]
    [InlineData("50", true)]
    public void Gains_that_only_a_network_holds_in_count_as_diverged_unless_the_travel_is_limited(string travel, bool hasScore)
    {
        var experiment = PowerExperiment.Load(
            "position", "protocol.inputs=[x]", "protocol.hidden=[1]", "protocol.parameters=[1.5, 0.1, -15]", $"feedback.travel={travel}");
        Assert.Equal(hasScore, double.IsFinite(Score(experiment, key: 1).Score));
        Assert.Equal(hasScore, !experiment.WarningsOfStart().Any());
    }

    [Theory]
    [InlineData("[x]", "[40]", true)]
    [InlineData("[v]", "[-20]", false)]
    public void A_power_that_weak_feedback_leaves_vague_comes_with_a_warning(string inputs, string gains, bool warns)
    {
        var experiment = PowerExperiment.Load(
            "linear", $"protocol.inputs={inputs}", $"protocol.parameters={gains}", "feedback.interval=0.004", "feedback.travel=0.4");
        Measurement measured = Simulation.Measure(experiment.Apparatus, experiment.Protocol, experiment.Events, seed: 1);
        IEnumerable<string> warnings = PowerWarnings.Of(experiment, measured, ceiling: 1);
        Assert.Equal(warns, warnings.Any(warning => warning.Contains("work_power is more precise", StringComparison.Ordinal)));
    }

    /// <summary>The mean of many scores misses the validated power by under 4% of what that lacks of 1, beyond their errors.</summary>
    private static void AssertScoresItsSteadyPower(PowerExperiment experiment)
    {
        Estimate scored = MeanScore(experiment);
        Measurement steady = Simulation.Measure(experiment.Apparatus, experiment.Protocol, 20_000_000, seed: 1);
        double allowed = 0.04 * (1 - steady.Power) + 3 * double.Hypot(scored.Error, steady.PowerError);
        Assert.Equal(steady.Power, scored.Value, allowed);
    }

    private static Estimate MeanScore(PowerExperiment experiment) =>
        Estimate.Of(Enumerable.Range(0, 100).Select(key => Score(experiment, (ulong)key).Value));

    private static Tally Score(PowerExperiment experiment, ulong key)
    {
        Workload workload = experiment.Problem().Scoring(level: 0);
        double[] genome = experiment.Protocol.Parameters;
        double[] answer = new Round(workload, genome, genome.Length, key).Evaluate(ScenarioTable.BuildEvaluator(workload.Objective));
        return Tally.Read(answer, genome: 0, workload.Segments);
    }
}
