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
/// The coordinator's side of membership. It checks each member with the worker role, adds it to the dispatcher, and downs it when its
/// connection breaks or it falls silent. It believes only what it hears itself, never gossip, and it does not wait for a member to be
/// Up: a cut between two workers would hold that back for ever.
/// </summary>
internal sealed class WorkerRegistryActor(IActorRef dispatcher, AdmissionCheck check, ClusterConfig config, ILogger log)
    : UntypedActor, IWithTimers
{
    /// <summary>The same in every release, so that a worker of any release can be told why it is refused.</summary>
    public const string Name = "reception";

    private static readonly TimeSpan CloseLimit = TimeSpan.FromSeconds(3), CheckInterval = TimeSpan.FromMilliseconds(500);

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<Address, Connection> workers = [];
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
        return Task.WhenAny(close.Empty.Task, Task.Delay(CloseLimit));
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

        if (workers.Count == 0) closing?.Empty.TrySetResult();
    }

    private void Handle(object message, double now)
    {
        switch (message)
        {
            case IWireMessage wire when workers.TryGetValue(Sender.Path.Address, out Connection? worker):
                worker.LastHeard = now;
                HandleFrame(worker, wire);
                break;
            case ClusterEvent.IMemberEvent { Member: var member } when member.HasRole(Node.WorkerRole):
                if (member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up) Register(member, now);
                else if (workers.GetValueOrDefault(member.Address)?.Member == member.UniqueAddress)
                    Drop(member.Address, "it left the cluster");
                break;
            case DisassociatedEvent broken:
                Drop(broken.RemoteAddress, "its connection closed");
                break;
            case CheckSilence:
                foreach (Connection silent in workers.Values.Where(worker => now - worker.LastHeard > config.LostAfter).ToArray())
                    Drop(silent.Member.Address, $"it was silent for {config.LostAfter} s");
                break;
            case Close close:
                closing = close;
                foreach (Connection worker in workers.Values) worker.Link?.Send(close.Message);
                break;
        }
    }

    private void Register(Member member, double now)
    {
        if (workers.GetValueOrDefault(member.Address)?.Member == member.UniqueAddress) return;
        Forget(member.Address);
        workers.Add(member.Address, new Connection(member.UniqueAddress) { LastHeard = now });
    }

    private void HandleFrame(Connection worker, IWireMessage frame)
    {
        if (worker.Link is null)
        {
            (IActorRef sender, IActorRef self) = (Sender, Self);
            worker.Link = new Link(Context.System.Serialization.FindSerializerFor(frame), message => sender.Tell(message, self));
        }

        // A fragment that completes nothing still shows the dispatcher that the worker is alive.
        IWireMessage message = worker.Link.Receive(frame) ?? frame;
        if (message is Leaving) Drop(worker.Member.Address, null);
        else if (closing is not null) worker.Link.Send(closing.Message);
        else if (worker.Record is null) Examine(worker, message);
        else dispatcher.Tell(new FromWorker(worker.Record, message));
        if (message is Heartbeat && worker.Record is not null) worker.Link.Send(new Admitted());
    }

    private void Examine(Connection worker, IWireMessage message)
    {
        if (worker.Refusal is null && message is Hello hello)
        {
            worker.Hello = hello with { Name = string.Concat(hello.Name.Take(100).Where(c => !char.IsControl(c))) };
            if (AdmissionCheck.Objection(hello) is { } objection) Refuse(worker, objection);
            else worker.Link!.Send(check.Job);
        }
        else if (worker is { Refusal: null, Hello: { } known } && message is IJobReply reply)
        {
            if (check.Objection(reply) is { } objection) Refuse(worker, objection);
            else Admit(worker, known);
        }

        if (worker.Refusal is not null) worker.Link!.Send(worker.Refusal);
    }

    private void Refuse(Connection worker, string objection)
    {
        worker.Refusal = new Refusal(objection);
        log.Warning("Refused worker {Worker:l}: {Objection:l}", worker.Hello!.Name, objection);
    }

    private void Admit(Connection worker, Hello hello)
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
        cluster.Down(address);
        if (worker.Record is null || closing is not null) return;
        if (fault is null) log.Information("Worker {Worker:l} left", worker.Record.Name);
        else log.Warning("Lost worker {Worker:l}: {Fault:l}", worker.Record.Name, fault);

        // If it is only frozen or cut off, this is the first thing that it reads when it wakes.
        if (fault is not null) worker.Link!.Send(new Closing(RunEnded: false));
    }

    private Connection? Forget(Address address)
    {
        if (workers.Remove(address, out Connection? worker) && worker.Record is not null) dispatcher.Tell(new RemoveWorker(worker.Record));
        return worker;
    }

    private sealed record CheckSilence;

    private sealed record Close(Closing Message, TaskCompletionSource Empty);

    private sealed class Connection(UniqueAddress member)
    {
        public UniqueAddress Member => member;

        public double LastHeard { get; set; }

        public Link? Link { get; set; }

        public Hello? Hello { get; set; }

        public Refusal? Refusal { get; set; }

        public WorkerRecord? Record { get; set; }
    }
}
