using Demon.Evolution;

namespace Demon.Cluster.Tests;

/// <summary>Constraints as a library's user states them.</summary>
public sealed class SearchConstraintTests
{
    private static readonly SearchSettings Settings = new() { Mutation = 0.5, Population = 20, Generations = 150 };

    [Fact]
    public async Task Two_inequalities_and_an_equation_are_met_at_the_optimum()
    {
        SearchResult result = await Search.RunAsync(new Corner(least: 2), Settings, new SearchOptions { Threads = 2 });
        Assert.True(result.MeetsConstraints);
        Assert.Equal(-14, result.Score, 1e-6);
        Assert.All(result.Excesses, excess => Assert.Equal(0, excess, 1e-6));
    }

    [Fact]
    public async Task A_constraint_beyond_the_bounds_is_reported_as_missed()
    {
        var options = new SearchOptions { Threads = 1, UpperBounds = [1.5, 9, 9, 9] };
        SearchResult result = await Search.RunAsync(new Corner(least: 2), Settings, options);
        Assert.False(result.MeetsConstraints);
        Assert.Equal(0.5, result.Excesses[0], 1e-3);
    }

    [Fact]
    public async Task Checkpoints_are_refused_once_a_constraint_has_changed()
    {
        using var folder = new TemporaryFolder();
        var options = new SearchOptions { Threads = 1, Checkpoints = folder["checkpoints"] };
        await Search.RunAsync(new Corner(least: 2), Settings with { Generations = 2 }, options);
        await Search.RunAsync(new Corner(least: 2), Settings with { Generations = 3 }, options);
        await Assert.ThrowsAsync<SetupException>(() => Search.RunAsync(new Corner(least: 3), Settings, options));
    }

    /// <summary>The least |x|² with x₀ ≥ least, x₁ ≥ 1 and x₂ = −3.</summary>
    private sealed class Corner(double least) : IConstrainedObjective
    {
        public int Dimension => 4;

        public int Constraints => 3;

        public int Equations => 1;

        public double Tolerance => 1e-9;

        public double Score(ReadOnlySpan<double> genome, ulong noise, Span<double> excesses)
        {
            excesses[0] = least - genome[0];
            excesses[1] = 1 - genome[1];
            excesses[2] = -3 - genome[2];
            return -genome.ToArray().Sum(x => x * x);
        }
    }
}
