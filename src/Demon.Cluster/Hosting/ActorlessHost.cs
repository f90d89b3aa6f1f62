using System.Threading.Channels;
using Demon.Cluster.Computing;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Hosting;

/// <summary>
/// A local run on Linux without OpenSSL, where Akka cannot start an actor: it seeds their identifiers from a cryptographic generator.
/// The same coordinator, dispatcher and compute threads get their messages from channels instead.
/// </summary>
internal sealed class ActorlessHost : IDisposable
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(250);

    private readonly Channel<object> mailbox = NewMailbox();
    private readonly CancellationTokenSource disposal = new();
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

    /// <summary>Runs a training's coordinator, until it ends or this host does.</summary>
    public async Task CoordinateAsync(TrainingRequest request, Func<string, Exception> objectiveFailure)
    {
        Channel<object> own = NewMailbox();
        using CancellationTokenRegistration closing = disposal.Token.Register(() => own.Writer.TryComplete());
        using var coordinator = new Coordinator(request, message => own.Writer.TryWrite(message), Tell, objectiveFailure);
        await foreach (object message in own.Reader.ReadAllAsync().ConfigureAwait(false))
        {
            coordinator.Receive(message);
            if (coordinator.HasEnded) return;
        }
    }

    /// <summary>Takes the messages of a dispatcher and of its worker, from any thread.</summary>
    public void Tell(object message) => mailbox.Writer.TryWrite(message);

    public void Dispose()
    {
        watch.Dispose();
        disposal.Cancel();
        mailbox.Writer.TryComplete();
    }

    private static Channel<object> NewMailbox() => Channel.CreateUnbounded<object>(new() { SingleReader = true });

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
