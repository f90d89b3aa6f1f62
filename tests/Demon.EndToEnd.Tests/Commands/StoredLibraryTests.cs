using System.Globalization;
using Demon.Cluster;
using Demon.Evolution;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>The library's budgets of format 2 must go on for ever. tests/acceptance/format-2-fixtures.sh made these files.</summary>
public sealed class StoredLibraryTests : IDisposable
{
    private static readonly SearchSettings Settings = new() { Population = 8, Mutation = 0.5, Generations = 10 };
    private readonly TemporaryFolder temporary = new();

    public StoredLibraryTests() => temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "format-2", "library"));

    public void Dispose() => temporary.Dispose();

    [Fact]
    public async Task An_interrupted_budget_keeps_its_history_and_goes_on()
    {
        List<int> generations = [];
        SearchOptions options = Options("interrupted") with { Progress = summary => generations.Add(summary.Generation) };
        SearchResult result = await Search.RunAsync(new Profit(10), Settings with { Budget = 50_000 }, options);
        Assert.Equal(31, generations[0]);
        Assert.Equal(Numbers("interrupted/scores.txt"), result.History.Take(30).Select(summary => summary.Score));
        Assert.Equal(25, result.Score, 0.05);
    }

    [Fact]
    public async Task A_finished_budget_gives_its_champion_again()
    {
        SearchResult result = await Search.RunAsync(new Profit(10), Settings with { Budget = 4000 }, Options("finished"));
        Assert.Equal(Numbers("finished/scores.txt"), result.History.Select(summary => summary.Score));
        Assert.Equal(Numbers("finished/champion.txt"), result.Champion);
    }

    [Theory]
    [InlineData("interrupted")]
    [InlineData("finished")]
    public async Task Another_constant_is_refused_though_only_the_start_was_probed(string folder)
    {
        SetupException error = await Assert.ThrowsAsync<SetupException>(
            () => Search.RunAsync(new Profit(14), Settings with { Budget = 50_000 }, Options(folder)));
        Assert.Contains("an objective with other scores: its score of the best genome so far was 2", error.Message);
    }

    private SearchOptions Options(string folder) =>
        new() { Samples = 2, LowerBounds = [-20, -20], UpperBounds = [20, 20], Checkpoints = temporary[folder] };

    private IEnumerable<double> Numbers(string file) =>
        File.ReadAllLines(temporary[file]).Select(line => double.Parse(line, CultureInfo.InvariantCulture));

    /// <summary>It is 0 at the start whatever its price, and at best a quarter of the price's square.</summary>
    private sealed class Profit(double price) : IObjective
    {
        public int Dimension => 2;

        public double Score(ReadOnlySpan<double> genome, ulong noise) =>
            genome[0] * (price - genome[0]) - genome[1] * (genome[1] + Math.ScaleB(noise >> 11, -53) - 0.5);
    }
}
