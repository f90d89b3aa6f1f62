using Demon.Evolution;
using Demon.Experiments.Scenarios;
using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Trap;
using Demon.Trap.Scoring;

namespace Demon.Features.Tests.Trap;

/// <summary>What a search must not lose or leave undone, however it is set up.</summary>
public sealed class ChampionTests
{
    private static readonly string[] Quick = ["search.population=12", "search.events=2048", "search.max_events=0", "simulation.events=1e6"];

    [Theory]
    [InlineData("velocity", "protocol.inputs=[x,v]")]
    [InlineData("position", "protocol.inputs=[x,x[-1],v,trap]")]
    public void A_network_is_trained_even_if_the_run_ends_in_the_linear_stage(string preset, string inputs)
    {
        var experiment = PowerExperiment.Load(preset, [.. Quick, inputs, "protocol.hidden=[3]", "search.generations=20"]);
        double[] lastBred = [];
        var training = new Training(experiment.Problem(), experiment.Search);
        while (training.Ask() is { } round)
        {
            if (round.Workload.Objective == experiment.Problem().Scoring(0).Objective) lastBred = round.Genome(0).ToArray();
            training.Tell(round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective)));
        }

        Assert.DoesNotContain(0, lastBred[^3..]);
        Assert.Equal(training.Outcome!.Champion is [.., 0, 0, 0], training.ChampionIsOfFirstStage);
    }

    [Theory]
    [InlineData(59)]
    [InlineData(61)]
    public void A_good_start_survives_wild_mutations_and_the_end_of_the_linear_stage(int generations)
    {
        PowerExperiment example = AsPower.LoadSource(Path.Combine(AppContext.BaseDirectory, "slow-kicks.json"), Quick);
        var shape = (NetworkShape)example.Shape;
        PowerExperiment experiment = example with
        {
            Shape = shape with { LinearPath = true },
            Parameters = [0, 0, .. example.Parameters!],
            Search = example.Search with { Mutation = 2, Generations = generations },
        };
        Assert.InRange(Trained(experiment).Power, 0.91, 1);
    }

    [Fact]
    public void A_search_recovers_from_a_start_far_out_among_unstable_gains() =>
        Assert.InRange(Trained(PowerExperiment.Load("linear", [.. Quick, "protocol.parameters=[-500]"])).Power, 0.96, 1);

    [Fact]
    public void A_search_that_finds_only_protocols_that_consume_work_holds_the_trap_still()
    {
        string[] hopeless = ["protocol.parameters=[0.05]", "search.mutation=1e-6", "search.generations=2"];
        var experiment = PowerExperiment.Load("linear", [.. Quick, .. hopeless]);
        Assert.Equal([0], Finished(experiment.Problem(), experiment.Search).Champion);
    }

    private static Measurement Trained(PowerExperiment experiment)
    {
        PowerProblem problem = experiment.Problem();
        return problem.Read(Finished(problem, experiment.Search));
    }

    private static TrainingOutcome Finished(IProblem problem, SearchSettings settings)
    {
        var training = new Training(problem, settings);
        while (training.Ask() is { } round) training.Tell(round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective)));
        return training.Outcome!;
    }
}
