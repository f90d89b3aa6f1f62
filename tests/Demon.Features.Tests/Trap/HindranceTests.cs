using Demon.Experiments.Runs;
using Demon.Features.Tests.Experiments.Runs;
using Demon.Physics;
using Demon.Trap;

namespace Demon.Features.Tests.Trap;

public sealed class HindranceTests(LocalPool pool) : IClassFixture<LocalPool>
{
    [Theory]
    [InlineData("", "linear")]
    [InlineData("", "linear", "feedback.travel=3")]
    [InlineData("kind", "threshold")]
    [InlineData("travel", "linear", "feedback.travel=0.1")]
    [InlineData("search", "linear", "protocol.parameters=[-0.5]")]
    [InlineData("search", "kalman", "protocol.parameters=[0,-0.5]")]
    [InlineData("travel search", "linear", "feedback.travel=0.3", "protocol.parameters=[-0.2]")]
    [InlineData("memory", "linear", "feedback.delay=3.5", "feedback.velocity_noise=0.1", "protocol.parameters=[-0.665]")]
    [InlineData("memory search", "linear", "feedback.delay=3.5", "feedback.velocity_noise=0.1", "protocol.parameters=[-0.2]")]
    [InlineData("memory wandering", "linear", "protocol.inputs=[x]", "protocol.parameters=[0.8]", "search.excursion=0.1")]
    public void The_causes_are_those_built_into_the_case(string causes, string preset, params string[] settings) =>
        Assert.Equal(causes, string.Join(' ', Measure(preset, settings).HeldBackBy.Select(hindrance => hindrance.Cause)));

    [Fact]
    public void A_result_is_reported_against_the_lower_ceiling()
    {
        PowerResult result = Measure("linear", "feedback.travel=0.1");
        Assert.Equal(0.96897, result.Ceiling, 1e-5);
        Assert.Equal(result.TravelCeiling, result.Headline().Ceiling);
        Assert.InRange(result.PercentOfCeiling()!.Value, 96, 104);
        Assert.Contains("reached", result.Lines().Single(line => line.Name == "travel ceiling").Value);
        Assert.Empty(result.WarningsOfSearch());
    }

    [Fact]
    public async Task A_search_that_ends_too_soon_warns()
    {
        using var temporary = new TemporaryFolder();
        var experiment = PowerExperiment.Load(
            "linear", "protocol.parameters=[0]", "search.generations=1", "search.population=4", "search.mutation=1e-3",
            "simulation.events=100000");
        PowerResult result = await AsPower.TrainAsync(new RunFolder(temporary["run"]), experiment, pool.Context());
        Assert.Contains(result.Warnings, warning => warning.Contains("gives 0.969") && warning.Contains("search.generations"));
    }

    private static PowerResult Measure(string preset, params string[] settings)
    {
        PowerExperiment experiment = AsPower.LoadSource(preset, settings);
        return PowerResult.Of(experiment, Simulation.Measure(experiment.Apparatus, experiment.Protocol, 1_000_000, seed: 1));
    }
}
