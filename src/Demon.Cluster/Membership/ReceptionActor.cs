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
/// The coordinator's side of membership. It tries each member with the worker role, seats it at the dispatcher, and downs it when its
/// connection breaks or it falls silent. It believes only what it hears itself, never gossip, and it does not wait for a member to be
/// Up: a cut between two workers would hold that back for ever.
/// </summary>
internal sealed class ReceptionActor(IActorRef dispatcher, AdmissionCheck trial, ClusterConfig config, ILogger log) : UntypedActor, IWithTimers
{
    public const string Name = "reception";

    private static readonly TimeSpan FarewellLimit = TimeSpan.FromSeconds(3), SweepInterval = TimeSpan.FromMilliseconds(500);

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<Address, Guest> guests = [];
    private readonly ProcessClock clock = new();
    private Close? closing;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(IActorRef dispatcher, AdmissionCheck trial, ClusterConfig config, ILogger log) =>
        Props.Create<ReceptionActor>(dispatcher, trial, config, log).WithDispatcher(InlineDispatcher.Dispatcher);

    /// <summary>Lets all workers go, and waits a little for them to hear it.</summary>
    public static Task CloseAsync(IActorRef reception, bool runEnded)
    {
        var close = new Close(new Closing(runEnded), new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        reception.Tell(close);
        return Task.WhenAny(close.Empty.Task, Task.Delay(FarewellLimit));
    }

    protected override void PreStart()
    {
        cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        Context.System.EventStream.Subscribe<DisassociatedEvent>(Self);
        cluster.Join(cluster.SelfAddress);
        Timers.StartPeriodicTimer(nameof(Sweep), new Sweep(), SweepInterval);
    }

    // A restart would forget the guests while their seats stayed at the dispatcher.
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

        if (guests.Count == 0) closing?.Empty.TrySetResult();
    }

    private void Handle(object message, double now)
    {
        switch (message)
        {
            case IWireMessage wire when guests.TryGetValue(Sender.Path.Address, out Guest? guest):
                guest.LastHeard = now;
                Hear(guest, wire);
                break;
            case ClusterEvent.IMemberEvent { Member: var member } when member.HasRole(Node.WorkerRole):
                if (member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up) Expect(member, now);
                else if (guests.GetValueOrDefault(member.Address)?.Member == member.UniqueAddress)
                    Drop(member.Address, "it left the cluster");
                break;
            case DisassociatedEvent broken:
                Drop(broken.RemoteAddress, "its connection closed");
                break;
            case Sweep:
                foreach (Guest silent in guests.Values.Where(guest => now - guest.LastHeard > config.LostAfter).ToArray())
                    Drop(silent.Member.Address, $"it was silent for {config.LostAfter} s");
                break;
            case Close close:
                closing = close;
                foreach (Guest guest in guests.Values) guest.Link?.Send(close.Message);
                break;
        }
    }

    private void Expect(Member member, double now)
    {
        if (guests.GetValueOrDefault(member.Address)?.Member == member.UniqueAddress) return;
        Forget(member.Address);
        guests.Add(member.Address, new Guest(member.UniqueAddress) { LastHeard = now });
    }

    private void Hear(Guest guest, IWireMessage frame)
    {
        if (guest.Link is null)
        {
            (IActorRef worker, IActorRef self) = (Sender, Self);
            guest.Link = new Link(Context.System.Serialization.FindSerializerFor(frame), message => worker.Tell(message, self));
        }

        // A fragment that completes nothing still shows the dispatcher that the worker is alive.
        IWireMessage message = guest.Link.Receive(frame) ?? frame;
        if (message is Leaving) Drop(guest.Member.Address, null);
        else if (closing is not null) guest.Link.Send(closing.Message);
        else if (guest.WorkerRecord is null) Try(guest, message);
        else dispatcher.Tell(new FromWorker(guest.WorkerRecord, message));
        if (message is Holding && guest.WorkerRecord is not null) guest.Link.Send(new Admitted());
    }

    private void Try(Guest guest, IWireMessage message)
    {
        if (guest.Refusal is null && message is Hello hello)
        {
            guest.Hello = hello with { Name = string.Concat(hello.Name.Take(100).Where(c => !char.IsControl(c))) };
            if (AdmissionCheck.Objection(hello) is { } objection) Refuse(guest, objection);
            else guest.Link!.Send(trial.Job);
        }
        else if (guest is { Refusal: null, Hello: { } known } && message is IJobReply reply)
        {
            if (trial.Objection(reply) is { } objection) Refuse(guest, objection);
            else Admit(guest, known);
        }

        if (guest.Refusal is not null) guest.Link!.Send(guest.Refusal);
    }

    private void Refuse(Guest guest, string objection)
    {
        guest.Refusal = new Refusal(objection);
        log.Warning("Refused worker {Worker:l}: {Objection:l}", guest.Hello!.Name, objection);
    }

    private void Admit(Guest guest, Hello hello)
    {
        guest.WorkerRecord = new WorkerRecord(hello.Name, hello.Threads, remote: true, guest.Link!.Send);
        guest.Link.Send(new Admitted());
        dispatcher.Tell(new Enlist(guest.WorkerRecord));
        log.Information(
            "Worker {Worker:l} joined with {Threads} {Unit:l}", hello.Name, hello.Threads, hello.Threads == 1 ? "thread" : "threads");
    }

    private void Drop(Address address, string? fault)
    {
        if (Forget(address) is not { } guest) return;
        cluster.Down(address);
        if (guest.WorkerRecord is null || closing is not null) return;
        if (fault is null) log.Information("Worker {Worker:l} left", guest.WorkerRecord.Name);
        else log.Warning("Lost worker {Worker:l}: {Fault:l}", guest.WorkerRecord.Name, fault);

        // If it is only frozen or cut off, this is the first thing that it reads when it wakes.
        if (fault is not null) guest.Link!.Send(new Closing(RunEnded: false));
    }

    private Guest? Forget(Address address)
    {
        if (guests.Remove(address, out Guest? guest) && guest.WorkerRecord is not null) dispatcher.Tell(new Discharge(guest.WorkerRecord));
        return guest;
    }

    private sealed record Sweep;

    private sealed record Close(Closing Message, TaskCompletionSource Empty);

    private sealed class Guest(UniqueAddress member)
    {
        public UniqueAddress Member => member;

        public double LastHeard { get; set; }

        public Link? Link { get; set; }

        public Hello? Hello { get; set; }

        public Refusal? Refusal { get; set; }

        public WorkerRecord? WorkerRecord { get; set; }
    }
}
