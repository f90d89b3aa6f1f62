using Demon.Cluster.Calls;
using Demon.Cluster.Computing;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Hosting;
using Demon.Cluster.Library;
using Demon.Cluster.Membership;
using Demon.Cluster.Storage;
using Demon.Evolution;

namespace Demon.Cluster;

/// <summary>
/// Maximises an <see cref="IObjective"/> on one machine or many. Threads, workers, crashes and resumptions never change the result.
/// </summary>
public static class Search
{
    /// <summary>
    /// Read it inside <see cref="IObjective.Score"/>, on the calling thread. It is cancelled when that score is past its time limit or is
    /// no longer needed, and before the search or the worker returns. Whatever the score then returns or throws is ignored.
    /// </summary>
    public static CancellationToken Cancellation => RunningScore.OfThisThread.Cancellation;

    /// <summary>Runs a search as its coordinator.</summary>
    /// <param name="objective">What to maximise.</param>
    /// <param name="settings">The algorithm, its size and its seed.</param>
    /// <param name="options">Samples, threads, checkpoints and network.</param>
    /// <param name="cancellation">Stops the search after a checkpoint. Workers then wait for it to be resumed.</param>
    /// <returns>The champion, its validated score, and the history.</returns>
    /// <exception cref="ArgumentException">A setting or an option is out of range.</exception>
    /// <exception cref="SetupException">An address, the keys or the checkpoints cannot be used.</exception>
    /// <exception cref="ObjectiveException">The objective threw, or ran past the time limit, on every attempt at one genome.</exception>
    /// <exception cref="IOException">A checkpoint could not be written; the one before it is good.</exception>
    /// <exception cref="OperationCanceledException">The search was cancelled.</exception>
    public static async Task<SearchResult> RunAsync(
        IObjective objective, SearchSettings settings, SearchOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(settings);
        options ??= new SearchOptions();
        var sampled = new SampledObjective(objective);
        var problem = new SampledProblem(sampled, settings, options);
        using FolderLock? exclusive =
            options.Checkpoints is null ? null : FolderLock.Acquire(options.Checkpoints, options.Log, cancellation);
        var poolOptions = new ComputePoolOptions(options.Threads, options.Network) { TimeLimit = options.TimeLimit };
        ComputePool pool =
            await ComputePool.StartAsync(poolOptions, sampled.Build, () => problem.Probe, options.Log, cancellation).ConfigureAwait(false);
        await using (pool.ConfigureAwait(false))
        {
            (CheckpointStore? store, Training training) = options.Checkpoints is { } folder
                ? await new SearchFolder(folder, problem, pool, options.Log).OpenAsync(cancellation).ConfigureAwait(false)
                : (null, new Training(problem, problem.TrainingSettings));
            var callbacks = new TrainingCallbacks(record => Report(record, training, options));
            string? evaluations = options.Checkpoints is null ? null : SearchFolder.EvaluationsIn(options.Checkpoints);
            using var caller = new Caller(new ObjectiveCalls(sampled, options), evaluations, options.Log);
            TrainingOutcome outcome = await pool.TrainAsync(training, store, callbacks, cancellation, caller).ConfigureAwait(false);
            int pairs = problem.Validation(outcome.Champion).Segments;
            (double, double)[] measured = [.. outcome.Validation.Chunk(2).Select(sums => SampledObjective.ReadValidation(sums, pairs))];
            return new SearchResult(outcome, measured, sampled.Constraints, training.History);
        }
    }

    /// <summary>Works for a coordinator that runs the same objective, and returns when its search ends.</summary>
    /// <param name="objective">The same objective as the coordinator's.</param>
    /// <param name="options">The coordinator's address, threads and keys.</param>
    /// <param name="cancellation">Leaves the cluster; this worker's jobs go to others.</param>
    /// <returns>A task that ends with the search.</returns>
    /// <exception cref="SetupException">An address or the keys cannot be used, or the two ends disagree about TLS.</exception>
    /// <exception cref="WorkerException">No coordinator was found in time, or it refused this worker.</exception>
    /// <exception cref="OperationCanceledException">The worker was cancelled.</exception>
    public static async Task WorkAsync(IObjective objective, WorkerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(options);
        await new WorkerNode(options, new SampledObjective(objective).Build).RunAsync(cancellation).ConfigureAwait(false);
    }

    private static void Report(GenerationRecord record, Training training, SearchOptions options)
    {
        if (options.Progress is not { } progress) return;

        // The summary may outlive the call, so it only sets a flag and never touches the training.
        bool stop = false;
        var summary = new GenerationSummary(record, [.. training.Incumbent], () => stop = true);
        InlineDispatcher.Aside(() => progress(summary));
        if (stop) training.Stop();
    }
}
