using Demon.Evolution;

namespace Demon.Cluster.Tests;

/// <summary>Small budgets and integers, as a library's user asks for them.</summary>
public sealed class SmallSearchTests
{
    [Theory]
    [InlineData(50, false, 0.1)]
    [InlineData(1000, true, 1e-6)]
    public async Task A_small_budget_finds_a_mixed_optimum(int budget, bool isNoisy, double precision)
    {
        var objective = new CountedBowl();
        var options = new SearchOptions { Threads = 1, Noisy = isNoisy, Integers = [0] };
        SearchResult result = await Search.RunAsync(objective, new SearchSettings { Mutation = 1, Budget = budget }, options);
        Assert.InRange(objective.Calls, 1, budget);
        Assert.Equal(2, result.Champion[0]);
        Assert.Equal(-0.7, result.Champion[1], precision);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(0, 0.5)]
    public Task An_integer_that_is_no_parameter_or_starts_at_a_fraction_is_refused(int index, double start) =>
        Assert.ThrowsAsync<ArgumentException>(() =>
            Search.RunAsync(new CountedBowl(), new SearchSettings(), new SearchOptions { Integers = [index], Start = [start, 0] }));

    private sealed class CountedBowl : IObjective
    {
        private int calls;

        public int Calls => calls;

        public int Dimension => 2;

        public double Score(ReadOnlySpan<double> genome, ulong noise)
        {
            Interlocked.Increment(ref calls);
            return -Math.Pow(genome[0] - 2.3, 2) - Math.Pow(genome[1] + 0.7, 2);
        }
    }
}
