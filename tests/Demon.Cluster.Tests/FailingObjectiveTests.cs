using System.Collections.Concurrent;
using Demon.Cluster.Calls;
using Demon.Evolution;

namespace Demon.Cluster.Tests;

/// <summary>Objectives of the library that throw, hang or are dear.</summary>
public sealed class FailingObjectiveTests
{
    private static readonly SearchSettings Settings = new() { Population = 10, Generations = 40, Mutation = 1.5 };

    private delegate double Scoring(double[] genome, ulong noise);

    [Fact]
    public async Task With_the_option_a_genome_that_throws_is_tried_again_and_ranks_last_with_its_reason_on_record()
    {
        using var folder = new TemporaryFolder();
        ConcurrentBag<(double, double, ulong)> thrownAt = [];
        var objective = new Objective((genome, noise) =>
        {
            if (genome[0] <= 2.5) return Bowl(genome);
            thrownAt.Add((genome[0], genome[1], noise));
            throw new ArithmeticException("too far");
        });
        SearchResult ranked = await Search.RunAsync(objective, Settings, new SearchOptions { FailuresRankLast = true });
        Assert.Equal(1, ranked.Champion[0], tolerance: 1e-2);
        Assert.All(thrownAt.CountBy(call => call), call => Assert.InRange(call.Value, 2, 4));

        await Search.RunAsync(objective, Settings, new SearchOptions { FailuresRankLast = true, Checkpoints = folder.Root });
        Assert.Contains("\"ArithmeticException: too far\"", await File.ReadAllTextAsync(folder[EvaluationFile.Name]));
    }

    [Fact]
    public async Task A_budget_goes_on_if_only_its_start_fails()
    {
        int atStart = 0;
        var singular = new Objective((genome, _) =>
        {
            if (genome is not [0, 0]) return Bowl(genome);
            atStart++;
            throw new DivideByZeroException();
        });
        var options = new SearchOptions { FailuresRankLast = true, Expensive = true, Noisy = false, Threads = 1 };
        SearchResult result = await Search.RunAsync(singular, new SearchSettings { Mutation = 1.5, Budget = 200 }, options);
        Assert.Equal(1, result.Champion[0], tolerance: 1e-2);
        Assert.Equal(4, atStart);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(150)]
    public async Task Without_the_option_the_exception_names_the_genome(int goodCalls)
    {
        int calls = 0;
        ConcurrentBag<double> thrownAt = [];
        var objective = new Objective((genome, _) =>
        {
            if (Interlocked.Increment(ref calls) <= goodCalls) return Bowl(genome);
            thrownAt.Add(genome[0]);
            throw new ArithmeticException("broken");
        });
        ObjectiveException error = await Assert.ThrowsAsync<ObjectiveException>(() => Search.RunAsync(objective, Settings));
        Assert.Contains(thrownAt, gene => error.Message.Contains($"broken. The genome was [{gene:R}, ", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Calls_that_fail_now_and_then_leave_the_result_of_an_undisturbed_search(bool failuresRankLast)
    {
        int calls = 0;
        var flaky = new Objective((genome, _) => ++calls is 40 or 41 or 42 || calls % 100 == 0 ? throw new IOException() : Bowl(genome));
        var options = new SearchOptions { Threads = 1, FailuresRankLast = failuresRankLast };
        SearchResult undisturbed = await Search.RunAsync(new Objective((genome, _) => Bowl(genome)), Settings);
        Assert.Equal(undisturbed.History, (await Search.RunAsync(flaky, Settings, options)).History);
    }

    [Fact]
    public async Task A_score_that_hangs_is_cancelled_and_ranks_last_and_a_test_point_may_hang_too()
    {
        using var folder = new TemporaryFolder();
        ConcurrentBag<CancellationToken> hung = [];
        var objective = new Objective((genome, _) =>
        {
            if (genome[0] <= 2.5) return Bowl(genome);
            hung.Add(Search.Cancellation);
            Search.Cancellation.WaitHandle.WaitOne();
            return 1e9;
        });
        var options = new SearchOptions
        {
            FailuresRankLast = true,
            TimeLimit = TimeSpan.FromSeconds(0.2),
            Threads = 10,
            Checkpoints = folder.Root,
        };
        SearchResult result = await Search.RunAsync(objective, Settings, options);
        Assert.Equal(1, result.Champion[0], tolerance: 1e-2);
        Assert.Contains(result.History, generation => generation.Diverged > 0);
        Assert.All(hung, token => Assert.True(token.IsCancellationRequested));
    }

    [Fact]
    public async Task Scores_of_a_generation_that_was_stopped_are_not_asked_again()
    {
        using var folder = new TemporaryFolder();
        using var stop = new CancellationTokenSource();
        var settings = new SearchSettings { Population = 50, Generations = 1, Mutation = 1 };
        var options = new SearchOptions { Threads = 1, Checkpoints = folder.Root };
        string path = folder[EvaluationFile.Name];
        int calls = 0;
        var stopping = new Objective((genome, _) =>
        {
            if (!File.Exists(path) || ++calls <= 45) return Bowl(genome);
            stop.Cancel();
            Search.Cancellation.WaitHandle.WaitOne();
            return double.NaN;
        })
        { Pause = TimeSpan.FromMilliseconds(6) };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Search.RunAsync(stopping, settings, options, stop.Token));
        string[] kept = await File.ReadAllLinesAsync(path);
        Assert.InRange(kept.Length - 1, 44, 45);

        await Search.RunAsync(new Objective((genome, _) => Bowl(genome)), settings, options);
        string[] all = await File.ReadAllLinesAsync(path);
        Assert.Equal(kept, all.Take(kept.Length));
        Assert.Equal(all.Distinct(), all);
    }

    [Fact]
    public async Task Without_noise_no_genome_is_scored_twice_and_a_finished_search_costs_only_its_checks()
    {
        using var folder = new TemporaryFolder();
        ConcurrentBag<(double, double)> scored = [];
        var objective = new Objective((genome, _) =>
        {
            scored.Add((genome[0], genome[1]));
            return Bowl(genome);
        });
        await Search.RunAsync(objective, Settings with { Generations = 20 }, new SearchOptions { Noisy = false });
        Assert.Equal(scored.Distinct().Count(), scored.Count);

        var options = new SearchOptions { Noisy = false, Checkpoints = folder.Root };
        await Search.RunAsync(objective, Settings, options);
        scored.Clear();
        await Search.RunAsync(objective, Settings, options);
        Assert.Equal(Library.ObjectiveProbe.Points + 1, scored.Count);
    }

    private static double Bowl(double[] genome) => -genome.Sum(gene => (gene - 1) * (gene - 1));

    private sealed class Objective(Scoring score) : IObjective
    {
        public int Dimension => 2;

        /// <summary>It makes a score long.</summary>
        public TimeSpan Pause { get; init; }

        public double Score(ReadOnlySpan<double> genome, ulong noise)
        {
            if (Pause > TimeSpan.Zero) Thread.Sleep(Pause);
            return score(genome.ToArray(), noise);
        }
    }
}
