using Akka.Actor;
using Akka.Event;
using Akka.Remote;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Hosting;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Serilog;

namespace Demon.Cluster.Membership;

/// <summary>
/// The cluster's singleton: the member on which it runs leads the run. It checks the workers and standbys that apply, hands the workers
/// to the dispatcher, has the standbys sent their copies, and drops any whose connection breaks or who falls silent.
/// </summary>
internal sealed class WorkerRegistryActor(CoordinatorNode coordinator, TaskCompletionSource<IActorRef> started, ILogger log)
    : UntypedActor, IWithTimers
{
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<IActorRef, WorkerConnection> clients = [];
    private readonly ProcessClock clock = new();
    private Leadership? leadership;
    private Close? closing;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe<DisassociatedEvent>(Self);
        Timers.StartPeriodicTimer(nameof(CheckSilence), new CheckSilence(), CheckInterval);
        started.TrySetResult(Self);
    }

    protected override void PostStop()
    {
        foreach (WorkerConnection client in clients.Values.ToArray()) Forget(client);
    }

    protected override void OnReceive(object message)
    {
        // A standby that takes over needs a moment to read its folder. Those who apply meanwhile do so again.
        leadership ??= coordinator.Leadership;
        try
        {
            if (leadership is not null || message is Close) Handle(message, clock.Read());
        }
        catch (Exception error) when (message is IWireMessage)
        {
            if (clients.TryGetValue(Sender, out WorkerConnection? client)) Drop(client, $"it sent a malformed message ({error.Message})");
        }

        if (clients.Count == 0) closing?.AllLeft.TrySetResult();
    }

    private void Handle(object message, double now)
    {
        switch (message)
        {
            case IWireMessage frame when (clients.GetValueOrDefault(Sender) ?? Open(frame)) is { } client:
                client.LastHeard = now;
                HandleFrame(client, frame);
                break;
            case Heartbeat:
                // It was dropped, and has not heard so.
                Sender.Tell(closing?.Message ?? new Closing(RunEnded: false), Self);
                break;
            case DisassociatedEvent broken:
                foreach (WorkerConnection client in clients.Values.Where(one => one.Session.Path.Address == broken.RemoteAddress).ToArray())
                    Drop(client, "its connection closed");
                break;
            case CheckSilence:
                DropSilentClients(now);
                break;
            case Close close:
                closing = close;
                foreach (WorkerConnection client in clients.Values) client.Link.Send(close.Message);
                break;
        }
    }

    /// <summary>The connection that an application opens; null for any other message.</summary>
    private WorkerConnection? Open(IWireMessage frame)
    {
        if (frame is not Application application) return null;
        IActorRef sender = Sender;
        IActorRef self = Self;
        var link = new Link(Context.System.Serialization.FindSerializerFor(frame), message => sender.Tell(message, self));
        return clients[sender] = new WorkerConnection(sender, application, link);
    }

    private void DropSilentClients(double now)
    {
        foreach (WorkerConnection client in clients.Values.ToArray())
        {
            double limit = coordinator.Node.Config.SilenceLimit(client.IsAdmitted);
            if (now - client.LastHeard > limit) Drop(client, $"it was silent for {limit} s");
            else if (client.Copy?.Fault is { } fault) Drop(client, fault);
        }
    }

    private void HandleFrame(WorkerConnection client, IWireMessage frame)
    {
        // A fragment that completes nothing still shows the dispatcher that the worker is alive.
        IWireMessage message = client.Link.Receive(frame) ?? frame;
        if (message is Leaving) Drop(client, fault: null);
        else if (closing is not null) client.Link.Send(closing.Message);
        else if (client.Record is not null) leadership!.Dispatcher.Tell(new FromWorker(client.Record, message));
        else if (client.Copy is not null) client.Copy.Receive(message);
        else Examine(client, message);
        if (message is Heartbeat or Application && client.IsAdmitted) client.Link.Send(new Admitted(coordinator.Addresses));
    }

    private void Examine(WorkerConnection client, IWireMessage message)
    {
        AdmissionCheck check = leadership!.Check;
        if (client.Refusal is null && message is Application)
        {
            if (check.Objection(client.Application) is { } objection) Refuse(client, objection);
            else client.Link.Send(check.Job);
        }
        else if (client.Refusal is null && message is IJobReply reply)
        {
            if ((check.Objection(client.Application) ?? check.Objection(reply)) is { } objection) Refuse(client, objection);
            else if (client.Application.IsStandby) AdmitStandby(client);
            else AdmitWorker(client);
        }

        if (client.Refusal is not null) client.Link.Send(client.Refusal);
    }

    private void Refuse(WorkerConnection client, string objection)
    {
        client.Refusal = new Refusal(objection);
        log.Warning("Refused {Role:l} {Name:l}: {Objection:l}", client.Application.Role, client.Name, objection);
    }

    private void AdmitWorker(WorkerConnection client)
    {
        int threads = client.Application.Hello.Threads;
        client.Record = new WorkerRecord(client.Name, threads, remote: true, client.Link.Send);
        client.Link.Send(new Admitted(coordinator.Addresses));
        leadership!.Dispatcher.Tell(new AddWorker(client.Record));
        log.Information("Worker {Worker:l} joined with {Threads} {Unit:l}", client.Name, threads, threads == 1 ? "thread" : "threads");
    }

    private void AdmitStandby(WorkerConnection client)
    {
        string address = HostPort.Of(client.Session.Path.Address).ToString();
        coordinator.Others.Learn([address]);

        // Every worker must know of the standby before it can take over.
        var news = new Admitted(coordinator.Addresses);
        foreach (WorkerConnection other in clients.Values.Where(other => other.IsAdmitted).Append(client)) other.Link.Send(news);
        client.Copy = leadership!.Standbys.Add(client.Name, address, client.Link.Send);
        log.Information("Standby {Standby:l} joined at {Address:l}", client.Name, address);
    }

    private void Drop(WorkerConnection client, string? fault)
    {
        Forget(client);
        if (!client.IsAdmitted || closing is not null) return;
        if (fault is null)
        {
            log.Information("{Role:l} {Name:l} left", client.Application.IsStandby ? "Standby" : "Worker", client.Name);
            return;
        }

        log.Warning("Lost {Role:l} {Name:l}: {Fault:l}", client.Application.Role, client.Name, fault);

        // If it is only frozen or cut off, this is the first thing that it reads when it wakes.
        client.Link.Send(new Closing(RunEnded: false));
    }

    private void Forget(WorkerConnection client)
    {
        clients.Remove(client.Session);
        if (client.Record is not null) leadership!.Dispatcher.Tell(new RemoveWorker(client.Record));
        if (client.Copy is not null) leadership!.Standbys.Remove(client.Copy);
    }

    /// <summary>Lets all workers and standbys go.</summary>
    public sealed record Close(Closing Message)
    {
        public TaskCompletionSource AllLeft { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    private sealed record CheckSilence;
}
