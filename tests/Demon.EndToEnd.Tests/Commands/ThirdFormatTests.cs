using Demon.Cluster.Storage;
using Demon.EndToEnd.Tests.Harness;
using Demon.Evolution;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Serilog.Core;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>Checkpoints of format 3 must open for ever. tests/acceptance/format-3-fixtures.sh made these files.</summary>
public sealed class ThirdFormatTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    public ThirdFormatTests() => temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "format-3"));

    public void Dispose() => temporary.Dispose();

    [Theory]
    [InlineData("regions", "search.budget=4e7", 13)]
    [InlineData("restarts", "search.budget=4e6", 30)]
    [InlineData("timed", "search.generations=8", 6)]
    public async Task A_run_keeps_its_history_and_goes_on(string name, string extension, int generations)
    {
        var run = new RunFolder(temporary[name]);
        List<GenerationRecord> before = run.ReadHistory();
        Exit exit = (await temporary.RunAsync($"resume {name} --set {extension} --no-report")).Expect();

        Assert.Contains($"after generation {generations}", exit.Errors);
        Assert.Equal(before, run.ReadHistory().Take(generations));
        Assert.True(run.ReadHistory().Count > generations);
    }

    [Fact]
    public void An_island_goes_on_from_the_middle_of_its_stint()
    {
        var run = new RunFolder(temporary["spread"]);
        Experiment experiment = run.ReadExperiment();
        IProblem problem = experiment.Problem();
        var store = new CheckpointStore(run.CheckpointsPath, RunIdentity.OfSearch(experiment));

        Training training = store.Load(problem, experiment.Search, Logger.None)!;

        // A stint that began again would first score the problem's start.
        Assert.Equal(9, training.Generation);
        Assert.NotEqual(problem.Space.Start, training.Ask()!.Genome(0).ToArray());
    }
}
