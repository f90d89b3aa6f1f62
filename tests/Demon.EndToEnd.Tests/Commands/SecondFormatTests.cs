using Demon.EndToEnd.Tests.Harness;
using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Runs;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>Checkpoints of format 2 must open for ever. tests/acceptance/format-2-fixtures.sh made these files.</summary>
public sealed class SecondFormatTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    public SecondFormatTests() => temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "format-2"));

    public void Dispose() => temporary.Dispose();

    [Fact]
    public async Task A_budget_goes_on_with_its_starts_and_its_whole_history()
    {
        var run = new RunFolder(temporary["budget"]);
        List<StartRecord> before = run.ReadStarts();
        Exit exit = (await temporary.RunAsync("resume budget --set search.budget=8.2e7 --no-report")).Expect();

        Assert.Contains("after generation 1625", exit.Errors);
        Assert.Equal(before[0].Cost, run.ReadHistory()[6].Cost);
        Assert.All(before.Zip(run.ReadStarts()), pair =>
        {
            if (pair.First.State == StartState.Running) Assert.True(pair.Second.Cost > pair.First.Cost);
            else Assert.Equal(pair.First, pair.Second);
        });
    }

    [Fact]
    public async Task The_genetic_algorithm_goes_on()
    {
        Exit exit = (await temporary.RunAsync("resume ga --set search.generations=8 --no-report")).Expect();
        Assert.Contains("after generation 6", exit.Errors);
        Assert.Equal(8, new RunFolder(temporary["ga"]).ReadHistory().Count);
    }
}
