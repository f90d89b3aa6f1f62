using Akka.Actor;
using Demon.Cluster.Calls;
using Demon.Cluster.Computing;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Hosting;
using Demon.Cluster.Membership;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Serilog;

namespace Demon.Cluster;

/// <summary>Where a <see cref="ComputePool"/> computes.</summary>
/// <param name="Threads">Compute threads in this process; 0 leaves all computing to workers.</param>
/// <param name="Network">Null for a local run, which opens no socket.</param>
internal sealed record ComputePoolOptions(int Threads, NetworkOptions? Network = null)
{
    /// <summary>How long one job may run before it counts as a failure of the objective.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.MaxValue;

    /// <summary>The node of a standby that takes over. It stands in for the <see cref="Network"/>, from which it was made.</summary>
    public CoordinatorNode? Standby { get; init; }

    /// <summary>Whether a local run uses Akka: see <see cref="ActorlessHost"/>.</summary>
    public bool UsesActors { get; init; } = Cryptography.IsAvailable();

    /// <exception cref="SetupException">The number of threads is out of range.</exception>
    public void RequireThreads()
    {
        if (Threads >= (Network is null ? 1 : 0) && Threads <= ComputeThreads.MostThreads) return;
        throw new SetupException($"The number of threads must be from 1 to {ComputeThreads.MostThreads}, or 0 when listening for workers.");
    }
}

/// <summary>A dispatcher with its workers, here and on other machines. Any number of trainings and rounds may use it at once.</summary>
internal sealed class ComputePool : IAsyncDisposable
{
    // Either the first two are set, or the third.
    private readonly ActorSystem? system;
    private readonly IActorRef? dispatcher;
    private readonly ActorlessHost? actorless;
    private readonly ComputeThreads? threads;

    private ComputePool(ComputePoolOptions options, double leaseSeconds, Func<string, IEvaluator> build, ILogger log)
    {
        system = ActorSystem.Create(Hocon.SystemName, Hocon.Local);
        var schedule = new Schedule(leaseSeconds, options.TimeLimit.TotalSeconds);
        dispatcher = system.ActorOf(DispatcherActor.For(schedule, options.Network is not null, log), "dispatcher");
        if (options.Threads == 0) return;

        IActorRef workerActor = ActorRefs.Nobody;
        var local = new WorkerRecord("local", options.Threads, remote: false, message => workerActor.Tell(message, ActorRefs.NoSender));
        threads = new ComputeThreads(options.Threads, build, reply => dispatcher.Tell(new FromWorker(local, reply), ActorRefs.NoSender));
        workerActor = system.ActorOf(WorkerActor.For(threads), "worker");
        dispatcher.Tell(new AddWorker(local));
    }

    private ComputePool(ComputePoolOptions options, Func<string, IEvaluator> build, ILogger log)
    {
        var schedule = new Schedule(double.PositiveInfinity, options.TimeLimit.TotalSeconds);
        actorless = new ActorlessHost(new Dispatcher(schedule, log), options.Threads, build);
        threads = actorless.Threads;
    }

    /// <summary>The HOST:PORT at which workers join; null for a local run.</summary>
    public string? Address => Leadership?.Coordinator.Address;

    /// <summary>Null for a local run.</summary>
    public Leadership? Leadership { get; private set; }

    /// <summary>The time that this process's threads, all together, have spent inside <see cref="IEvaluator.Evaluate"/>.</summary>
    public TimeSpan EvaluatorTime => threads?.EvaluatorTime ?? TimeSpan.Zero;

    /// <param name="options">Threads and network.</param>
    /// <param name="build">Builds the evaluator of a <see cref="Workload.Objective"/>.</param>
    /// <param name="probe">A small round that a joining worker must answer with the same bits. Called only when listening.</param>
    /// <param name="log">Takes the comings and goings of workers.</param>
    /// <param name="interruption">
    /// If this is cancelled when the pool is disposed, workers are told to wait for the run to be resumed; otherwise, that it has ended.
    /// </param>
    /// <exception cref="SetupException">The options cannot be used.</exception>
    public static Task<ComputePool> StartAsync(
        ComputePoolOptions options, Func<string, IEvaluator> build, Func<Round> probe, ILogger log, CancellationToken interruption)
    {
        options.RequireThreads();
        if (options.Network is not null) return ListenAsync(options, build, probe(), log, interruption);
        if (!options.UsesActors) return Task.FromResult(new ComputePool(options, build, log));
        return Task.FromResult(new ComputePool(options, leaseSeconds: double.PositiveInfinity, build, log));
    }

    /// <summary>The same answer as <see cref="Round.Evaluate"/>, to the bit.</summary>
    /// <exception cref="ObjectiveException">The objective failed on every worker.</exception>
    public async Task<double[]> EvaluateAsync(Round round, CancellationToken cancellation, Caller? caller = null)
    {
        cancellation.ThrowIfCancellationRequested();
        var answer = new TaskCompletionSource<double[]>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Complete(double[] numbers, Capacity _) => answer.SetResult(numbers);
        void Fail(string reason) => answer.SetException(ObjectiveFailure(reason));
        IRequest request = caller?.RequestFor(round, Capacity.Unknown, Complete, Fail) ?? new Request(round, Complete, Fail);
        Dispatch(request);
        try
        {
            return await answer.Task.WaitAsync(cancellation).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            Dispatch(new Withdraw(request));
            throw;
        }
    }

    /// <summary>Runs a training to its end. Nothing else may touch <paramref name="training"/> meanwhile.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled, and its last complete generation is saved.</exception>
    /// <exception cref="ObjectiveException">The objective failed on every worker; the last complete generation is saved.</exception>
    /// <exception cref="IOException">A checkpoint could not be written; the one before is good.</exception>
    public Task<TrainingOutcome> TrainAsync(
        Training training, CheckpointStore? store, TrainingCallbacks callbacks, CancellationToken cancellation, Caller? caller = null)
    {
        var request = new TrainingRequest(training, store, callbacks, cancellation) { Caller = caller };
        if (actorless is not null) _ = actorless.CoordinateAsync(request, ObjectiveFailure);
        else system!.ActorOf(CoordinatorActor.For(request, dispatcher!, ObjectiveFailure));
        return request.End.Task;
    }

    public Task<IReadOnlyList<WorkerStatus>> WorkersAsync()
    {
        var list = new ListWorkers(new(TaskCreationOptions.RunContinuationsAsynchronously));
        Dispatch(list);
        return list.Reply.Task;
    }

    public async ValueTask DisposeAsync()
    {
        threads?.Dispose();
        if (Leadership is not null) await Leadership.DisposeAsync().ConfigureAwait(false);
        actorless?.Dispose();
        if (system is not null) await system.Terminate().ConfigureAwait(false);
    }

    // A method of its own, so that a local run never loads Akka's remoting.
    private static async Task<ComputePool> ListenAsync(
        ComputePoolOptions options, Func<string, IEvaluator> build, Round probe, ILogger log, CancellationToken interruption)
    {
        CoordinatorNode coordinator =
            options.Standby ?? await CoordinatorNode.ClaimAsync(options.Network!, log, interruption).ConfigureAwait(false);
        AdmissionCheck check = await AdmissionCheck.SetAsync(probe, build, options.TimeLimit, interruption).ConfigureAwait(false);
        coordinator.StartMember();
        var pool = new ComputePool(options, coordinator.Node.Config.Lease, build, log);
        pool.Leadership = new Leadership(coordinator, pool.dispatcher!, check, interruption);
        string security = coordinator.Node.Credentials is null ? "" : " with mutual TLS";
        log.Information("Listening for workers on {Address:l}{Security:l}", pool.Address, security);
        return pool;
    }

    private void Dispatch(object message)
    {
        if (actorless is not null) actorless.Tell(message);
        else dispatcher.Tell(message);
    }

    private ObjectiveException ObjectiveFailure(string reason) => new(reason, threads?.LastThrown);
}
