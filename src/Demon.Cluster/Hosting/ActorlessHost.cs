using System.Threading.Channels;
using Demon.Cluster.Computing;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Wire;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Hosting;

/// <summary>
/// A local run on Linux without OpenSSL, where Akka cannot start an actor: it seeds their identifiers from a cryptographic generator.
/// The results are the same. It is slower on many cores, because a training has one round out at a time and waits for its checkpoints.
/// </summary>
internal sealed class ActorlessHost : IDisposable
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(250);

    private readonly Channel<object> mailbox = Channel.CreateUnbounded<object>(new() { SingleReader = true });
    private readonly Timer watch;

    public ActorlessHost(Dispatcher dispatcher, int threads, Func<string, IEvaluator> build)
    {
        var local = new WorkerRecord("local", threads, remote: false, Tell);
        Threads = new ComputeThreads(threads, build, reply => Tell(new FromWorker(local, reply)));
        watch = new Timer(_ => Tell(new Watch()), state: null, WatchInterval, WatchInterval);
        Tell(new AddWorker(local));
        _ = ServeAsync(dispatcher);
    }

    public ComputeThreads Threads { get; }

    /// <summary>Ends as <see cref="CoordinatorActor"/> does.</summary>
    public static async Task<TrainingOutcome> TrainAsync(TrainingRequest request, Func<Round, CancellationToken, Task<double[]>> evaluate)
    {
        Training training = request.Training;
        var checkpointer = new Checkpointer(training, request.Store, request.Callbacks);
        while (true)
        {
            if (checkpointer.IsDue) await checkpointer.SaveAsync().ConfigureAwait(false);
            if (training.AskAll() is not [var round, ..]) break;

            double[] answer;
            try
            {
                answer = await evaluate(round, request.Interruption).ConfigureAwait(false);
            }
            catch (Exception error) when (error is OperationCanceledException or ObjectiveException && !checkpointer.IsSaved)
            {
                await checkpointer.SaveAsync().ConfigureAwait(false);
                throw;
            }

            int before = training.Generation;
            training.Tell(answer);
            if (training.Generation > before) request.Callbacks.AfterGeneration?.Invoke(training.History[^1]);
        }

        if (!checkpointer.IsSaved) await checkpointer.SaveAsync().ConfigureAwait(false);
        return training.Outcome!;
    }

    /// <summary>Takes the messages of a dispatcher and of its worker, from any thread.</summary>
    public void Tell(object message) => mailbox.Writer.TryWrite(message);

    public void Dispose()
    {
        watch.Dispose();
        mailbox.Writer.TryComplete();
    }

    private async Task ServeAsync(Dispatcher dispatcher)
    {
        var clock = new ProcessClock();
        await foreach (object message in mailbox.Reader.ReadAllAsync().ConfigureAwait(false))
        {
            switch (message)
            {
                case Job job: Threads.Accept(job); break;
                case Revoke revoke: Threads.Revoke(revoke.Id); break;
                case Watch: Threads.EnforceTimeLimits(clock.Read()); break;
                default: dispatcher.Receive(message); break;
            }
        }
    }

    private sealed record Watch;
}
