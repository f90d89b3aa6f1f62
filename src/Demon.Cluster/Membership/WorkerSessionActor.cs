using Akka.Actor;
using Akka.Event;
using Akka.Remote;
using Demon.Cluster.Computing;
using Demon.Cluster.Hosting;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Membership;

/// <summary>
/// A worker's or a standby's side of a session: it applies, passes jobs to the compute threads, sends heartbeats,
/// and ends the session when the coordinator is gone.
/// </summary>
internal sealed class WorkerSessionActor : UntypedActor, IWithTimers, IDisposable
{
    private readonly WorkerSession session;
    private readonly ProcessClock clock;
    private readonly Link link;
    private readonly ComputeThreads threads;
    private readonly IActorRef worker;
    private ICanTell registry;
    private double lastHeard;
    private bool receiving;

    public WorkerSessionActor(WorkerSession session)
    {
        this.session = session;
        clock = new ProcessClock(longestStep: 2 * session.Config.Heartbeat);
        registry = Context.ActorSelection(ClusterMember.LeaderAt(session.Coordinator));
        IActorRef self = Self;
        link = new Link(Context.System.Serialization.FindSerializerFor(session.Application), message => registry.Tell(message, self));
        session.Link = link;
        threads = new ComputeThreads(session.Application.Hello.Threads, session.Build, link.Send);
        worker = Context.ActorOf(WorkerActor.For(threads), "worker");
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(WorkerSession session) => Props.Create<WorkerSessionActor>(session).WithDispatcher(InlineDispatcher.Dispatcher);

    /// <summary>Akka calls this when the actor stops.</summary>
    public void Dispose()
    {
        threads.Dispose();
        session.Copies.Writer.TryComplete();
        session.End.TrySetResult(null);
    }

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe<DisassociatedEvent>(Self);
        link.Send(session.Application);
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
            case IWireMessage frame when Sender.Path.Address == session.Coordinator:
                lastHeard = now;
                registry = Sender;
                receiving |= frame is Job or Fragment;
                Handle(link.Receive(frame));
                break;
            case DisassociatedEvent broken when broken.RemoteAddress == session.Coordinator && !Timers.IsTimerActive(nameof(Leaving)):
                // The coordinator's last message may be just behind this in the mailbox.
                Timers.StartSingleTimer(nameof(Leaving), new Leaving(), TimeSpan.FromMilliseconds(200));
                break;
            case HeartbeatDue when now - lastHeard > session.Config.SilenceLimit(session.WasAdmitted):
                Leave(null);
                break;
            case HeartbeatDue:
                link.Send(session.WasAdmitted ? new Heartbeat(threads.Held, receiving) : session.Application);
                receiving = false;
                break;
        }
    }

    private void Handle(IWireMessage? message)
    {
        switch (message)
        {
            case Job or Revoke:
                worker.Tell(message);
                break;
            case Admitted admitted:
                session.Search.Known.Learn(admitted.Coordinators);
                if (session.WasAdmitted) break;
                session.WasAdmitted = true;
                session.Log.Information("Joined the coordinator at {Host:l}:{Port}", session.Coordinator.Host, session.Coordinator.Port);
                break;
            case ICopyMessage copy when session.Application.IsStandby:
                session.Copies.Writer.TryWrite(copy);
                break;
            case Closing or Refusal:
                Leave(message);
                break;
        }
    }

    private void Leave(IWireMessage? lastMessage)
    {
        link.Send(new Leaving());
        session.End.TrySetResult(lastMessage);
        Context.Stop(Self);
    }

    private sealed record HeartbeatDue;
}
