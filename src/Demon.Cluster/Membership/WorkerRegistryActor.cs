using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Akka.Remote;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Hosting;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Serilog;

namespace Demon.Cluster.Membership;

/// <summary>
/// The coordinator's side of membership. It checks each member that has the worker role, adds it to the dispatcher, and downs it when
/// its connection breaks or it falls silent. It is the cluster's only failure detector: see <c>cluster-config/cluster.conf</c>.
/// </summary>
internal sealed class WorkerRegistryActor(IActorRef dispatcher, AdmissionCheck check, ClusterConfig config, ILogger log)
    : UntypedActor, IWithTimers
{
    /// <summary>The same in every release, so that a worker of any release can be told why it is refused.</summary>
    public const string Name = "reception";

    private const int LongestName = 100;

    private static readonly TimeSpan CloseLimit = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(500);

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<Address, WorkerConnection> workers = [];
    private readonly ProcessClock clock = new();
    private Close? closing;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(IActorRef dispatcher, AdmissionCheck check, ClusterConfig config, ILogger log) =>
        Props.Create<WorkerRegistryActor>(dispatcher, check, config, log).WithDispatcher(InlineDispatcher.Dispatcher);

    /// <summary>Lets all workers go, and waits a little for them to hear it.</summary>
    public static Task CloseAsync(IActorRef registry, bool runEnded)
    {
        var close = new Close(new Closing(runEnded), new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        registry.Tell(close);
        return Task.WhenAny(close.AllLeft.Task, Task.Delay(CloseLimit));
    }

    protected override void PreStart()
    {
        cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        Context.System.EventStream.Subscribe<DisassociatedEvent>(Self);
        cluster.Join(cluster.SelfAddress);
        Timers.StartPeriodicTimer(nameof(CheckSilence), new CheckSilence(), CheckInterval);
    }

    // A restart would forget the workers while their records stayed at the dispatcher.
    protected override void OnReceive(object message)
    {
        try
        {
            Handle(message, clock.Read());
        }
        catch (Exception error) when (message is IWireMessage)
        {
            Drop(Sender.Path.Address, $"it sent a malformed message ({error.Message})");
        }

        if (workers.Count == 0) closing?.AllLeft.TrySetResult();
    }

    private void Handle(object message, double now)
    {
        switch (message)
        {
            case IWireMessage frame when workers.TryGetValue(Sender.Path.Address, out WorkerConnection? worker):
                worker.LastHeard = now;
                HandleFrame(worker, frame);
                break;
            case ClusterEvent.IMemberEvent { Member: var member } when member.HasRole(Node.WorkerRole):
                HandleMember(member, now);
                break;
            case DisassociatedEvent broken:
                Drop(broken.RemoteAddress, "its connection closed");
                break;
            case CheckSilence:
                DropSilentWorkers(now);
                break;
            case Close close:
                closing = close;
                foreach (WorkerConnection worker in workers.Values) worker.Link?.Send(close.Message);
                break;
        }
    }

    private void HandleMember(Member member, double now)
    {
        bool isKnown = workers.GetValueOrDefault(member.Address)?.Member.UniqueAddress == member.UniqueAddress;
        bool isPresent = member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up;
        if (isKnown && !isPresent) Drop(member.Address, "it left the cluster");
        if (isKnown || !isPresent) return;

        Forget(member.Address);
        workers.Add(member.Address, new WorkerConnection(member, now));

        // It stays long enough to be told why it is refused. Meanwhile it must not change the membership by rules of its own.
        if (!check.HasSameCode(member)) MarkUnreachable(member);
    }

    private void DropSilentWorkers(double now)
    {
        foreach (WorkerConnection worker in workers.Values.ToArray())
        {
            double limit = config.SilenceLimit(admitted: worker.Record is not null);
            if (now - worker.LastHeard > limit) Drop(worker.Member.Address, $"it was silent for {limit} s");
        }
    }

    private void HandleFrame(WorkerConnection worker, IWireMessage frame)
    {
        if (worker.Link is null)
        {
            IActorRef sender = Sender;
            IActorRef self = Self;
            worker.Link = new Link(Context.System.Serialization.FindSerializerFor(frame), message => sender.Tell(message, self));
        }

        // A fragment that completes nothing still shows the dispatcher that the worker is alive.
        IWireMessage message = worker.Link.Receive(frame) ?? frame;
        if (message is Leaving) Drop(worker.Member.Address, fault: null);
        else if (closing is not null) worker.Link.Send(closing.Message);
        else if (worker.Record is null) Examine(worker, message);
        else dispatcher.Tell(new FromWorker(worker.Record, message));
        if (message is Heartbeat or Hello && worker.Record is not null) worker.Link.Send(new Admitted());
    }

    private void Examine(WorkerConnection worker, IWireMessage message)
    {
        if (worker.Refusal is null && message is Hello hello)
        {
            worker.Hello = hello with { Name = string.Concat(hello.Name.Take(LongestName).Where(letter => !char.IsControl(letter))) };
            if (check.Objection(hello, worker.Member) is { } objection) Refuse(worker, objection);
            else worker.Link!.Send(check.Job);
        }
        else if (worker is { Refusal: null, Hello: { } known } && message is IJobReply reply)
        {
            if (check.Objection(reply) is { } objection) Refuse(worker, objection);
            else Admit(worker, known);
        }

        if (worker.Refusal is not null) worker.Link!.Send(worker.Refusal);
    }

    private void Refuse(WorkerConnection worker, string objection)
    {
        worker.Refusal = new Refusal(objection);
        log.Warning("Refused worker {Worker:l}: {Objection:l}", worker.Hello!.Name, objection);
    }

    private void Admit(WorkerConnection worker, Hello hello)
    {
        worker.Record = new WorkerRecord(hello.Name, hello.Threads, remote: true, worker.Link!.Send);
        worker.Link.Send(new Admitted());
        dispatcher.Tell(new AddWorker(worker.Record));
        log.Information(
            "Worker {Worker:l} joined with {Threads} {Unit:l}", hello.Name, hello.Threads, hello.Threads == 1 ? "thread" : "threads");
    }

    private void Drop(Address address, string? fault)
    {
        if (Forget(address) is not { } worker) return;

        // Akka removes a member only when it is both unreachable and down.
        MarkUnreachable(worker.Member);
        cluster.Down(address);
        if (worker.Record is null || closing is not null) return;
        if (fault is null)
        {
            log.Information("Worker {Worker:l} left", worker.Record.Name);
            return;
        }

        log.Warning("Lost worker {Worker:l}: {Fault:l}", worker.Record.Name, fault);

        // If it is only frozen or cut off, this is the first thing that it reads when it wakes.
        worker.Link!.Send(new Closing(RunEnded: false));
    }

    /// <summary>Akka.Cluster then exchanges no more gossip with the member. Its connection stays open for our own last message.</summary>
    private static void MarkUnreachable(Member member) =>
        Context.System.EventStream.Publish(new QuarantinedEvent(member.Address, member.UniqueAddress.Uid));

    private WorkerConnection? Forget(Address address)
    {
        workers.Remove(address, out WorkerConnection? worker);
        if (worker?.Record is { } record) dispatcher.Tell(new RemoveWorker(record));
        return worker;
    }

    private sealed record CheckSilence;

    private sealed record Close(Closing Message, TaskCompletionSource AllLeft);
}
