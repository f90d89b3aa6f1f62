using System.Threading.Channels;
using Akka.Actor;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;
using Serilog;

namespace Demon.Cluster.Membership;

/// <summary>The time from a worker's or a standby's joining a coordinator until they part.</summary>
internal sealed record WorkerSession(
    Address Coordinator, Application Application, Func<string, IEvaluator> Build, ClusterConfig Config, CoordinatorSearch Search,
    ILogger Log)
{
    /// <summary>The coordinator's last message, a <see cref="Closing"/> or a <see cref="Refusal"/>; null if none came.</summary>
    public TaskCompletionSource<IWireMessage?> End { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>What a standby is sent of the run's folder. It is completed when the session ends.</summary>
    public Channel<ICopyMessage> Copies { get; } = Channel.CreateUnbounded<ICopyMessage>(new() { SingleReader = true });

    /// <summary>Set as the session begins.</summary>
    public Link? Link { get; set; }

    public bool WasAdmitted { get; set; }

    /// <returns>How the coordinator ended the session; null if it was lost.</returns>
    /// <exception cref="WorkerException">The coordinator refused this node, or has not admitted it in time.</exception>
    public async Task<Closing?> RunAsync(ActorSystem system, CancellationToken cancellation)
    {
        IActorRef actor = system.ActorOf(WorkerSessionActor.For(this));
        using CancellationTokenRegistration leaving = cancellation.Register(() => actor.Tell(new Leaving(), ActorRefs.NoSender));
        IWireMessage? last = await End.Task.ConfigureAwait(false);
        if (WasAdmitted || last is Closing { RunEnded: true }) Search.BeginAgain();
        cancellation.ThrowIfCancellationRequested();

        string address = HostPort.Of(Coordinator).ToString();
        if (last is Refusal refusal)
            throw new WorkerException($"The coordinator at {address} refused this {Application.Role}: {refusal.Reason.TrimEnd('.')}.");
        if (last is Closing { RunEnded: true } ended) return ended;

        if (last is Closing { Stopped: true })
            Log.Information("The coordinator at {Address:l} has stopped; waiting for it or for another", address);
        else if (WasAdmitted)
            Log.Warning("Lost the coordinator at {Address:l}; looking for it again", address);
        else
            Search.KeepWaiting($"it answers, but has not admitted this {Application.Role}; it may be overloaded, or stopping");
        return last as Closing;
    }
}
