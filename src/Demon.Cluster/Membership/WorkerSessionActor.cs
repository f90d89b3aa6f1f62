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

/// <summary>The time from a worker's joining a coordinator until they part.</summary>
internal sealed record WorkerSession(Address Coordinator, Hello Hello, Func<string, IEvaluator> Build, ClusterConfig Config, ILogger Log)
{
    /// <summary>The coordinator's last message, a <see cref="Closing"/> or a <see cref="Refusal"/>; null if none came.</summary>
    public TaskCompletionSource<IWireMessage?> End { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool WasAdmitted { get; set; }
}

/// <summary>
/// A worker's side of membership: it joins, passes jobs to the compute threads, sends heartbeats,
/// and ends the session when the coordinator is gone.
/// </summary>
internal sealed class WorkerSessionActor(WorkerSession session) : UntypedActor, IWithTimers, IDisposable
{
    private readonly ProcessClock clock = new(longestStep: 2 * session.Config.Heartbeat);
    private Link? link;
    private ComputeThreads? threads;
    private IActorRef? worker;
    private IActorRef? registry;
    private double lastHeard;
    private bool receiving;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(WorkerSession session) => Props.Create<WorkerSessionActor>(session).WithDispatcher(InlineDispatcher.Dispatcher);

    /// <summary>Akka calls this when the actor stops.</summary>
    public void Dispose()
    {
        threads?.Dispose();
        session.End.TrySetResult(null);
    }

    protected override void PreStart()
    {
        var cluster = Akka.Cluster.Cluster.Get(Context.System);
        cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        Context.System.EventStream.Subscribe<DisassociatedEvent>(Self);
        cluster.Join(session.Coordinator);
        Timers.StartPeriodicTimer(nameof(HeartbeatDue), new HeartbeatDue(), TimeSpan.FromSeconds(session.Config.Heartbeat));
    }

    protected override void OnReceive(object message)
    {
        double now = clock.Read();
        switch (message)
        {
            case Leaving when Sender.Path.Address != session.Coordinator:
                Leave(null);
                break;
            case IWireMessage frame when link is not null && Sender.Path.Address == session.Coordinator:
                lastHeard = now;
                registry = Sender;
                receiving |= frame is Job or Fragment;
                Handle(link.Receive(frame));
                break;
            case ClusterEvent.IMemberEvent { Member: var member } when link is null && member.HasRole(Node.CoordinatorRole):
                Connect(member.Address);
                break;
            case DisassociatedEvent broken when broken.RemoteAddress == session.Coordinator:
                // The coordinator's last message may be just behind this in the mailbox.
                Timers.StartSingleTimer(nameof(Leaving), new Leaving(), TimeSpan.FromMilliseconds(200));
                break;
            case HeartbeatDue when now - lastHeard > session.Config.SilenceLimit(session.WasAdmitted):
                Leave(null);
                break;
            case HeartbeatDue:
                link?.Send(session.WasAdmitted ? new Heartbeat(threads!.Held, receiving) : session.Hello);
                receiving = false;
                break;
        }
    }

    private void Connect(Address coordinator)
    {
        IActorRef self = Self;
        ActorSelection byName = Context.ActorSelection(new RootActorPath(coordinator) / "user" / WorkerRegistryActor.Name);
        link = new Link(Context.System.Serialization.FindSerializerFor(session.Hello), message =>
        {
            if (registry is null) byName.Tell(message, self);
            else registry.Tell(message, self);
        });
        threads = new ComputeThreads(session.Hello.Threads, session.Build, link.Send);
        worker = Context.ActorOf(WorkerActor.For(threads), "worker");
        link.Send(session.Hello);
    }

    private void Handle(IWireMessage? message)
    {
        switch (message)
        {
            case Job or Revoke:
                worker.Tell(message);
                break;
            case Admitted when !session.WasAdmitted:
                session.WasAdmitted = true;
                session.Log.Information("Joined the coordinator at {Host:l}:{Port}", session.Coordinator.Host, session.Coordinator.Port);
                break;
            case Closing or Refusal:
                Leave(message);
                break;
        }
    }

    private void Leave(IWireMessage? lastMessage)
    {
        link?.Send(new Leaving());
        session.End.TrySetResult(lastMessage);
        Context.Stop(Self);
    }

    private sealed record HeartbeatDue;
}
