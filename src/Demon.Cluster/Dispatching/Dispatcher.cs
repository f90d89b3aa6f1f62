using Demon.Cluster.Hosting;
using Demon.Cluster.Wire;
using Serilog;

namespace Demon.Cluster.Dispatching;

/// <summary>Gives a <see cref="Schedule"/> its messages, one at a time, and its clock. All coordinators of a process share one.</summary>
internal sealed class Dispatcher(Schedule schedule, ILogger log)
{
    private readonly ProcessClock clock = new();
    private readonly NoWorkersWarning noWorkers = new(log);

    public void Receive(object message)
    {
        try
        {
            Handle(message, clock.Read());
        }
        catch (Exception error)
        {
            // Running out of memory, say. The message would be dropped, and a training would wait for ever.
            string reason = $"The dispatcher failed. {error.GetType().Name}: {error.Message}";
            schedule.FailAll(reason);
            (message as IRequest)?.FailUnlessOpen(reason);
        }
    }

    private void Handle(object message, double now)
    {
        switch (message)
        {
            case FromWorker from:
                if (from is { Message: JobFailed failed, Worker.Remote: true })
                    log.Warning("A job failed on {Worker:l}: {Reason:l}", from.Worker.Name, failed.Reason);
                schedule.Receive(from.Worker, from.Message, now);
                break;
            case IRequest request:
                request.Open(schedule);
                break;
            case Withdraw withdraw:
                withdraw.Request.Close(schedule);
                break;
            case AddWorker add:
                schedule.AddWorker(add.Worker, now);
                break;
            case RemoveWorker remove:
                schedule.RemoveWorker(remove.Worker);
                break;
            case ListWorkers list:
                IEnumerable<WorkerStatus> statuses = schedule.Workers.Select(worker => worker.Status(now));
                list.Reply.SetResult([.. statuses.OrderBy(status => status.Name, StringComparer.Ordinal)]);
                break;
            case Tick:
                schedule.Tick(now);
                noWorkers.Update(schedule.LacksWorkers, now);
                break;
        }

        schedule.Assign(now);
    }

    /// <summary>Needed many times a second while workers may join.</summary>
    public sealed record Tick;
}
