using Demon.Cluster.Coordinating;
using Demon.Cluster.Storage;
using Demon.Cluster.Tests.Support;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Serilog.Core;

namespace Demon.Cluster.Tests;

public class ComputePoolTests : IDisposable
{
    private static readonly SearchSettings Settings = new() { Population = 20, Generations = 60, Mutation = 0.3 };
    private static readonly Bowl Problem = new(4);
    private readonly TemporaryFolder temporary = new();

    private CheckpointStore Store => new(temporary["checkpoints"], "bowl");

    protected virtual bool UsesActors => true;

    public void Dispose()
    {
        temporary.Dispose();
        GC.SuppressFinalize(this);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public async Task Rounds_of_every_shape_get_the_defined_answer(int threads)
    {
        await using ComputePool pool = await Start(threads);
        Round[] rounds =
        [
            Bowl.RoundOf(50, 3, 7), Bowl.RoundOf(1, 2, 5000), Bowl.RoundOf(30_000, 2, 2), Bowl.RoundOf(3, 50_000, 2), Bowl.RoundOf(0, 1, 1),
        ];
        double[][] answers = await Task.WhenAll(rounds.Select(round => pool.EvaluateAsync(round, default)));
        Assert.Equal(rounds.Select(Bowl.Expected), answers.Select(Bowl.Bits));
        Assert.Equal(rounds.Sum(round => round.Count * round.Workload.Segments), Assert.Single(await pool.WorkersAsync()).Evaluations);
        Assert.True(pool.EvaluatorTime > TimeSpan.Zero);
    }

    [Fact]
    public async Task Trainings_that_share_a_pool_end_as_they_do_without_actors()
    {
        await using ComputePool pool = await Start(3);
        SearchSettings[] searches = [.. Enumerable.Range(1, 12).Select(seed => Settings with { Seed = (ulong)seed })];
        TrainingOutcome[] outcomes = await Task.WhenAll(
            searches.Select(search => pool.TrainAsync(new(Problem, search), null, new(), default)));
        Assert.Equal(searches.Select(search => Bowl.Finish(new(Problem, search)).Champion), outcomes.Select(outcome => outcome.Champion));
    }

    [Fact]
    public async Task An_interrupted_training_saves_its_last_generation_and_resumes_to_the_same_end()
    {
        await using ComputePool pool = await Start(2);
        using var interruption = new CancellationTokenSource();
        List<int> saved = [];
        var callbacks = new TrainingCallbacks(
            record => { if (record.Generation == 17) interruption.Cancel(); }, snapshot => saved.Add(snapshot.History.Count));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => pool.TrainAsync(new(Problem, Settings), Store, callbacks, interruption.Token));
        Assert.Equal((0, 17), (saved[0], saved[^1]));

        Training resumed = Store.Load(Problem, Settings, Logger.None)!, straight = new(Problem, Settings);
        Assert.Equal(17, resumed.Generation);
        TrainingOutcome outcome = await pool.TrainAsync(resumed, Store, callbacks, default);
        Assert.Equal(Bowl.Finish(straight).Validation, outcome.Validation);
        Assert.Equal(straight.History, resumed.History);
        Assert.Equal(60, saved[^1]);
    }

    [Fact]
    public async Task An_objective_that_throws_fails_its_training_with_its_message_and_spares_the_pool()
    {
        int calls = 0;
        await using ComputePool pool = await Start(1, () => { if (++calls == 40) throw new InvalidOperationException("no such trap"); });
        var training = new Training(Problem, Settings);
        ObjectiveException error = await Assert.ThrowsAsync<ObjectiveException>(() => pool.TrainAsync(training, Store, new(), default));
        Assert.Contains("no such trap", error.Message);
        Assert.IsType<InvalidOperationException>(error.InnerException);
        Assert.Equal(training.Generation, Store.Load(Problem, Settings, Logger.None)!.Generation);
        Assert.Equal(Bowl.Expected(Bowl.Probe), Bowl.Bits(await pool.EvaluateAsync(Bowl.Probe, default)));
    }

    [Fact]
    public async Task A_checkpoint_that_cannot_be_written_fails_the_training_before_any_work()
    {
        int calls = 0;
        await using ComputePool pool = await Start(1, () => calls++);
        await File.WriteAllTextAsync(temporary["checkpoints"], "a file where the folder should be");
        await Assert.ThrowsAnyAsync<IOException>(() => pool.TrainAsync(new(Problem, Settings), Store, new(), default));
        Assert.Equal(0, calls);
    }

    [Fact]
    public async Task A_cancelled_round_frees_the_threads()
    {
        using var cancellation = new CancellationTokenSource();
        await using ComputePool pool = await Start(1, cancellation.Cancel);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => pool.EvaluateAsync(Bowl.RoundOf(1000, 1, int.MaxValue), cancellation.Token));
        Assert.Equal(Bowl.Expected(Bowl.Probe), Bowl.Bits(await pool.EvaluateAsync(Bowl.Probe, default)));
    }

    [Fact]
    public async Task A_round_too_large_to_hold_fails_instead_of_hanging()
    {
        await using ComputePool pool = await Start(1);
        var huge = new Round(new Workload("1", Segments: 1, Width: int.MaxValue), [0.0], 1, Key: 1);
        Assert.Contains(
            "The dispatcher failed", (await Assert.ThrowsAsync<ObjectiveException>(() => pool.EvaluateAsync(huge, default))).Message);
        Assert.Equal(Bowl.Expected(Bowl.Probe), Bowl.Bits(await pool.EvaluateAsync(Bowl.Probe, default)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(5000)]
    public Task A_number_of_threads_that_cannot_work_is_refused(int threads) => Assert.ThrowsAsync<SetupException>(() => Start(threads));

    private Task<ComputePool> Start(int threads, Action? beforeEachCall = null)
    {
        var options = new ComputePoolOptions(threads) { UsesActors = UsesActors };
        return ComputePool.StartAsync(options, objective => Bowl.Parse(objective, beforeEachCall), () => Bowl.Probe, Logger.None, default);
    }
}

/// <summary>The same, as on a machine without OpenSSL.</summary>
public sealed class ActorlessComputePoolTests : ComputePoolTests
{
    protected override bool UsesActors => false;
}
