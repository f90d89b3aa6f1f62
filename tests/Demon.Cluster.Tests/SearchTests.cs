using Demon.Cluster.Tests.Support;
using Demon.Evolution;

namespace Demon.Cluster.Tests;

/// <summary>The library as its user sees it.</summary>
public sealed class SearchTests : IDisposable
{
    private static readonly SearchSettings Settings = new() { Population = 16, Generations = 40, Mutation = 0.5 };
    private readonly TemporaryFolder temporary = new();

    private delegate double Scoring(ReadOnlySpan<double> genome, ulong noise);

    public void Dispose() => temporary.Dispose();

    [Fact]
    public async Task The_champion_is_the_optimum_and_its_error_bar_is_the_noise_over_root_n()
    {
        // A mean this large would wipe out a variance taken from a sum of squares.
        var lifted = new Objective((genome, noise) => 1e9 + Hill(genome, noise));
        SearchResult result = await Search.RunAsync(lifted, Settings, new() { ValidationSamples = 10_000 });
        Assert.All(result.Champion, gene => Assert.Equal(3, gene, 0.01));
        Assert.Equal(Math.Sqrt(1.0 / 12 / 10_000), result.ScoreError, 1e-4);
        Assert.Equal(1e9, result.Score, 4 * result.ScoreError);
        Assert.Equal(Enumerable.Range(1, 40), result.History.Select(generation => generation.Generation));
    }

    [Fact]
    public async Task A_search_extended_on_a_worker_equals_a_straight_local_one()
    {
        await using var cluster = new LoopbackCluster();
        var options = new SearchOptions { Samples = 3, Start = [1, 2], Checkpoints = temporary.Root };
        await Search.RunAsync(new Objective(Hill), Settings with { Generations = 10 }, options);
        Task worker = Search.WorkAsync(new Objective(Hill), cluster.Options(), cluster.Deadline);
        List<int> seen = [];
        SearchOptions remote =
            options with { Threads = 0, Network = new() { Listen = cluster.Address }, Progress = step => seen.Add(step.Generation) };
        SearchResult extended = await Search.RunAsync(new Objective(Hill), Settings, remote, cluster.Deadline);
        await worker;

        Assert.Equal(Enumerable.Range(11, 30), seen);
        Assert.Equivalent(
            await Search.RunAsync(new Objective(Hill), Settings, options with { Checkpoints = null }), extended, strict: true);
    }

    [Fact]
    public async Task Checkpoints_of_another_objective_or_seed_or_of_a_longer_search_are_refused()
    {
        var options = new SearchOptions { Checkpoints = temporary.Root };
        await Search.RunAsync(new Objective(Hill), Settings, options);
        await Assert.ThrowsAsync<SetupException>(
            () => Search.RunAsync(new Objective((genome, noise) => 2 * Hill(genome, noise)), Settings, options));
        await Assert.ThrowsAsync<SetupException>(() => Search.RunAsync(new Objective(Hill), Settings with { Seed = 2 }, options));
        await Assert.ThrowsAsync<SetupException>(() => Search.RunAsync(new Objective(Hill), Settings with { Generations = 39 }, options));
    }

    [Fact]
    public async Task An_objective_that_throws_fails_the_search_with_its_exception()
    {
        var objective = new Objective((genome, noise) => genome[0] > 2 ? throw new ArithmeticException("too far") : Hill(genome, noise));
        ObjectiveException error = await Assert.ThrowsAsync<ObjectiveException>(() => Search.RunAsync(objective, Settings));
        Assert.Contains("ArithmeticException: too far", error.Message);
        Assert.IsType<ArithmeticException>(error.InnerException);
    }

    [Fact]
    public async Task A_progress_callback_may_wait_for_another_search_and_its_exception_ends_its_own()
    {
        var options = new SearchOptions
        {
            Progress = _ => throw new ArithmeticException(
                Search.RunAsync(new Objective(Hill), Settings).Wait(TimeSpan.FromMinutes(1)) ? "finished" : "hung"),
        };
        ArithmeticException error =
            await Assert.ThrowsAsync<ArithmeticException>(() => Search.RunAsync(new Objective(Hill), Settings, options));
        Assert.Equal("finished", error.Message);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public async Task Scores_that_are_not_finite_rank_last(double bad)
    {
        SearchResult fenced = await Search.RunAsync(new Objective((genome, noise) => genome[0] > 2 ? bad : Hill(genome, noise)), Settings);
        Assert.InRange(fenced.Champion[0], 1.8, 2);
        Assert.Contains(fenced.History, generation => generation.Diverged > 0);

        SearchResult hopeless = await Search.RunAsync(new Objective((_, _) => bad), Settings);
        Assert.Equal((double.NaN, double.NaN), (hopeless.Score, hopeless.ScoreError));
        Assert.All(hopeless.History, generation => Assert.Equal(16, generation.Diverged));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("127.0.0.1:0")]
    public async Task An_objective_that_never_returns_fails_the_search_at_the_time_limit(string? listen)
    {
        var never = new TaskCompletionSource<double>();
        var options =
            new SearchOptions { TimeLimit = TimeSpan.FromSeconds(0.1), Network = listen is null ? null : new() { Listen = listen } };
        ObjectiveException error = await Assert.ThrowsAsync<ObjectiveException>(
            () => Search.RunAsync(new Objective((_, _) => never.Task.Result), Settings, options));
        Assert.Contains("did not return within the time limit of 0.1 s", error.Message);
        never.SetResult(0);
    }

    [Fact]
    public async Task Options_out_of_range_are_refused()
    {
        SearchOptions[] bad =
        [
            new() { Start = [1] }, new() { Start = [1, double.NaN] }, new() { Samples = 0 }, new() { ValidationSamples = 1 },
            new() { TimeLimit = TimeSpan.Zero },
        ];
        foreach (SearchOptions options in bad)
            await Assert.ThrowsAsync<ArgumentException>(() => Search.RunAsync(new Objective(Hill), Settings, options));
    }

    private static double Hill(ReadOnlySpan<double> genome, ulong noise) =>
        Math.ScaleB(noise >> 11, -53) - 0.5 - Math.Pow(genome[0] - 3, 2) - Math.Pow(genome[1] - 3, 2);

    private sealed class Objective(Scoring score) : IObjective
    {
        public int Dimension => 2;

        public double Score(ReadOnlySpan<double> genome, ulong noise) => score(genome, noise);
    }
}
