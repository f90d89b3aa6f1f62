using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;
using Demon.Cluster.Tests.Support;
using Demon.Evolution;

namespace Demon.Cluster.Tests;

/// <summary>How the library tells its search and its objective from others, in checkpoints and among workers.</summary>
public sealed class SearchIdentityTests : IDisposable
{
    private static readonly SearchSettings Settings = new() { Population = 12, Generations = 40, Mutation = 0.5 };
    private readonly TemporaryFolder temporary = new();

    private SearchOptions Stored => new() { Checkpoints = temporary.Root };

    public void Dispose() => temporary.Dispose();

    [Fact]
    public async Task A_constant_that_plays_no_part_at_the_start_is_noticed_in_checkpoints()
    {
        await Search.RunAsync(Profit(10), Settings, Stored);
        string message = await RefusalAsync(Profit(14), Settings, Stored);
        Assert.Contains("an objective with other scores", message);
        Assert.DoesNotContain("settings", message);
        Assert.Equal(25, (await Search.RunAsync(Profit(10), Settings with { Generations = 60 }, Stored)).Score, 1e-6);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(5000L)]
    public async Task A_constant_that_counts_only_far_from_the_start_is_noticed_in_checkpoints(long? budget)
    {
        static Objective Far(double price) => new(x => price * Math.Max(0, x[0] - 90) - Math.Pow(x[0] - 100, 2) - x[1] * x[1]);
        SearchSettings settings = Settings with { Budget = budget };
        SearchResult result = await Search.RunAsync(Far(1), settings, Stored);
        Assert.Contains("its score of the best genome so far was 10.2", await RefusalAsync(Far(2), settings, Stored));
        Assert.Equal(result.Champion, (await Search.RunAsync(Far(1), settings, Stored)).Champion);
    }

    [Fact]
    public async Task A_worker_with_another_constant_is_refused()
    {
        await using var cluster = new LoopbackCluster();
        var options = new SearchOptions { Threads = 0, Network = new() { Listen = cluster.Address } };
        Task<SearchResult> search = Search.RunAsync(Profit(14), Settings, options, cluster.Deadline);
        WorkerException error =
            await Assert.ThrowsAsync<WorkerException>(() => Search.WorkAsync(Profit(10), cluster.Options(), cluster.Deadline));
        Assert.Matches(@"its objective gives -?\d\S* for -?\d", error.Message);

        await Search.WorkAsync(Profit(14), cluster.Options(), cluster.Deadline);
        Assert.Equal(49, (await search).Score, 1e-4);
    }

    [Fact]
    public async Task One_bit_of_a_score_is_shown_with_both_values()
    {
        await Search.RunAsync(new Objective(_ => 0.3), Settings, Stored);
        string message = await RefusalAsync(new Objective(_ => 0.1 + 0.2), Settings, Stored);
        Assert.Contains("its score of Start was 0.3, and is now 0.30000000000000004. So small a difference comes from rounding", message);
    }

    [Fact]
    public async Task A_changed_setting_is_named_and_the_objective_is_not_blamed()
    {
        await Search.RunAsync(Profit(10), Settings, Stored);
        (SearchSettings Settings, SearchOptions Options, string Change)[] changes =
        [
            (Settings with { Seed = 2, Mutation = 1 }, Stored, "Seed was 1, and is now 2; Mutation was 0.5, and is now 1"),
            (Settings with { FullCovariance = false }, Stored, "FullCovariance was not set, and is now False"),
            (Settings, Stored with { Start = [1, 1] }, "Start has changed"),
            (Settings, Stored with { UpperBounds = [9, 9] }, "UpperBounds has changed"),
            (Settings, Stored with { Samples = 2 }, "Samples was 1, and is now 2"),
        ];
        foreach ((SearchSettings settings, SearchOptions options, string change) in changes)
            Assert.Contains($"other settings: {change}.", await RefusalAsync(Profit(10), settings, options));
    }

    [Fact]
    public async Task Test_points_keep_to_the_bounds_and_may_throw_or_have_no_score()
    {
        static Objective Fenced(double height) => new(x => x[0] switch
        {
            < -1.5 => throw new ArithmeticException("too far"),
            > 1.5 => double.NaN,
            _ => -height * x[0] * x[0],
        });
        SearchSettings timid = Settings with { Mutation = 0.25, Generations = 5 };
        SearchOptions options = Stored with { LowerBounds = [-50, 0], UpperBounds = [50, 0.1] };
        Objective first = Fenced(1);
        await Search.RunAsync(first, timid, options);
        Assert.Contains(first.Scored, x => x[0] < -1.5);
        Assert.Contains(first.Scored, x => x[0] > 1.5);
        Assert.All(first.Scored, x => Assert.InRange(x[1], 0, 0.1));

        Assert.Equal(6, (await Search.RunAsync(Fenced(1), timid with { Generations = 6 }, options)).History.Count);
        Assert.Contains("other scores", await RefusalAsync(Fenced(2), timid with { Generations = 6 }, options));
    }

    [Theory]
    [InlineData(Algorithm.CmaEs, -16)]
    [InlineData(Algorithm.Genetic, -16)]
    [InlineData(Algorithm.CmaEs, 0)]
    [InlineData(Algorithm.CmaEs, 3000)]
    public async Task The_budget_covers_the_test_points(Algorithm algorithm, int beyondLeast)
    {
        SearchSettings settings = Settings with { Algorithm = algorithm, Parents = 10, Budget = 1 };
        ArgumentException tooSmall = await Assert.ThrowsAsync<ArgumentException>(() => Search.RunAsync(Profit(10), settings));
        string least = Regex.Match(tooSmall.Message, @"up to ([\d,]+)").Groups[1].Value;
        long budget = long.Parse(least, NumberStyles.AllowThousands, CultureInfo.InvariantCulture) + beyondLeast;

        Objective counted = Profit(10);
        await Search.RunAsync(counted, settings with { Budget = budget }, Stored with { Network = new() { Listen = "127.0.0.1:0" } });
        Assert.InRange(counted.Scored.Count, Settings.Population * Settings.Generations, budget);
    }

    private static async Task<string> RefusalAsync(Objective objective, SearchSettings settings, SearchOptions options) =>
        (await Assert.ThrowsAsync<SetupException>(() => Search.RunAsync(objective, settings, options))).Message;

    /// <summary>It is 0 at the start whatever its price, and at best a quarter of the price's square.</summary>
    private static Objective Profit(double price) => new(x => x[0] * (price - x[0]) - x[1] * x[1]);

    private sealed class Objective(Func<double[], double> score) : IObjective
    {
        public int Dimension => 2;

        public ConcurrentQueue<double[]> Scored { get; } = [];

        public double Score(ReadOnlySpan<double> genome, ulong noise)
        {
            double[] copy = genome.ToArray();
            Scored.Enqueue(copy);
            return score(copy);
        }
    }
}
