using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Akka.Remote;
using Demon.Cluster.Computing;
using Demon.Cluster.Hosting;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;
using Serilog;

namespace Demon.Cluster.Membership;

/// <summary>One stay of a worker with one coordinator.</summary>
internal sealed record WorkerSession(Address Coordinator, Hello Hello, Func<string, IEvaluator> Build, ClusterConfig Config, ILogger Log)
{
    /// <summary>The coordinator's last word, a <see cref="Closing"/> or a <see cref="Refusal"/>; null if it was lost without one.</summary>
    public TaskCompletionSource<IWireMessage?> End { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool WasAdmitted { get; set; }
}

/// <summary>
/// A worker's side of membership: it joins, passes jobs to the compute threads, beats, and ends the visit when the coordinator is gone.
/// </summary>
internal sealed class UplinkActor(WorkerSession visit) : UntypedActor, IWithTimers, IDisposable
{
    private readonly ProcessClock clock = new(longestStep: 2 * visit.Config.Heartbeat);
    private Link? link;
    private ComputeThreads? threads;
    private IActorRef? worker, reception;
    private double lastHeard;
    private bool receiving;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(WorkerSession visit) => Props.Create<UplinkActor>(visit).WithDispatcher(InlineDispatcher.Dispatcher);

    /// <summary>Akka calls this when the actor stops.</summary>
    public void Dispose()
    {
        threads?.Dispose();
        visit.End.TrySetResult(null);
    }

    protected override void PreStart()
    {
        var cluster = Akka.Cluster.Cluster.Get(Context.System);
        cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        Context.System.EventStream.Subscribe<DisassociatedEvent>(Self);
        cluster.Join(visit.Coordinator);
        Timers.StartPeriodicTimer(nameof(Beat), new Beat(), TimeSpan.FromSeconds(visit.Config.Heartbeat));
    }

    protected override void OnReceive(object message)
    {
        double now = clock.Read();
        switch (message)
        {
            case Leaving when Sender.Path.Address != visit.Coordinator:
                Leave(null);
                break;
            case IWireMessage frame when link is not null && Sender.Path.Address == visit.Coordinator:
                (lastHeard, reception) = (now, Sender);
                receiving |= frame is Job or Fragment;
                Hear(link.Receive(frame));
                break;
            case ClusterEvent.IMemberEvent { Member: var member } when link is null && member.HasRole(Node.CoordinatorRole):
                Introduce(member.Address);
                break;
            case DisassociatedEvent broken when broken.RemoteAddress == visit.Coordinator:
                // The coordinator's last word may be just behind this in the mailbox.
                Timers.StartSingleTimer(nameof(Leaving), new Leaving(), TimeSpan.FromMilliseconds(200));
                break;
            case Beat when now - lastHeard > visit.Config.LostAfter:
                Leave(null);
                break;
            case Beat:
                link?.Send(visit.WasAdmitted ? new Holding(threads!.Held, receiving) : visit.Hello);
                receiving = false;
                break;
        }
    }

    private void Introduce(Address coordinator)
    {
        IActorRef self = Self;
        ActorSelection byName = Context.ActorSelection(new RootActorPath(coordinator) / "user" / ReceptionActor.Name);
        link = new Link(Context.System.Serialization.FindSerializerFor(visit.Hello), message =>
        {
            if (reception is null) byName.Tell(message, self);
            else reception.Tell(message, self);
        });
        threads = new ComputeThreads(visit.Hello.Threads, visit.Build, link.Send);
        worker = Context.ActorOf(WorkerActor.For(threads), "worker");
        link.Send(visit.Hello);
    }

    private void Hear(IWireMessage? message)
    {
        switch (message)
        {
            case Job or Revoke:
                worker.Tell(message);
                break;
            case Admitted when !visit.WasAdmitted:
                visit.WasAdmitted = true;
                visit.Log.Information("Joined the coordinator at {Host:l}:{Port}", visit.Coordinator.Host, visit.Coordinator.Port);
                break;
            case Closing or Refusal:
                Leave(message);
                break;
        }
    }

    private void Leave(IWireMessage? lastWord)
    {
        link?.Send(new Leaving());
        visit.End.TrySetResult(lastWord);
        Context.Stop(Self);
    }

    private sealed record Beat;
}
