using Akka.Actor;
using Demon.Cluster.Hosting;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;
using Serilog;

namespace Demon.Cluster.Dispatching;

/// <summary>Asks for a round's answer. One of the two callbacks is called, on the dispatcher, unless the request is withdrawn.</summary>
internal sealed class Request(Round round, Action<double[]> complete, Action<string> fail)
{
    private OpenRound? open;

    public void Open(Schedule schedule) => open = schedule.Open(round, complete, fail);

    public void Close(Schedule schedule)
    {
        if (open is not null) schedule.Close(open);
    }

    public void FailUnlessOpen(string reason)
    {
        if (open is null) fail(reason);
    }
}

internal sealed record Withdraw(Request Request);

internal sealed record Enlist(WorkerRecord WorkerRecord);

internal sealed record Discharge(WorkerRecord WorkerRecord);

internal sealed record FromWorker(WorkerRecord WorkerRecord, IWireMessage Message);

internal sealed record ListWorkers(TaskCompletionSource<IReadOnlyList<WorkerStatus>> Reply);

/// <summary>Gives a <see cref="Schedule"/> its messages and its time. All coordinators of a process share one.</summary>
internal sealed class DispatcherActor(Schedule schedule, bool listening, ILogger log) : UntypedActor, IWithTimers
{
    private const double StarvedNoticeSeconds = 60;
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(50);

    private readonly ProcessClock clock = new();
    private double nextNotice;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(Schedule schedule, bool listening, ILogger log) =>
        Props.Create<DispatcherActor>(schedule, listening, log).WithDispatcher(InlineDispatcher.Dispatcher);

    protected override void PreStart()
    {
        if (listening) Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);
    }

    protected override void OnReceive(object message)
    {
        try
        {
            Handle(message, clock.Read());
        }
        catch (Exception error)
        {
            // Running out of memory, say. Akka would drop the message and restart this actor, and a training would wait for ever.
            string reason = $"The dispatcher failed. {error.GetType().Name}: {error.Message}";
            schedule.FailAll(reason);
            (message as Request)?.FailUnlessOpen(reason);
        }
    }

    private void Handle(object message, double now)
    {
        switch (message)
        {
            case FromWorker from:
                if (from is { Message: JobFailed failed, WorkerRecord.Remote: true })
                    log.Warning("A job failed on {Worker:l}: {Reason:l}", from.WorkerRecord.Name, failed.Reason);
                schedule.Receive(from.WorkerRecord, from.Message, now);
                break;
            case Request request: request.Open(schedule); break;
            case Withdraw withdraw: withdraw.Request.Close(schedule); break;
            case Enlist enlist: schedule.Enlist(enlist.WorkerRecord, now); break;
            case Discharge discharge: schedule.Discharge(discharge.WorkerRecord); break;
            case ListWorkers list:
                list.Reply.SetResult(
                    [.. schedule.Seats.Select(seat => seat.Status(now)).OrderBy(status => status.Name, StringComparer.Ordinal)]);
                break;
            case Tick:
                schedule.Tick(now);
                NoticeStarvation(now);
                break;
        }

        schedule.Assign(now);
    }

    private void NoticeStarvation(double now)
    {
        if (!schedule.IsStarved)
        {
            nextNotice = now;
        }
        else if (now >= nextNotice)
        {
            nextNotice = now + StarvedNoticeSeconds;
            log.Warning("No workers are connected; waiting for one to join");
        }
    }

    private sealed record Tick;
}
