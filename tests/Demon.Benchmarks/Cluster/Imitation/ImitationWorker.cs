using System.Collections.Concurrent;
using Akka.Actor;
using Demon.Cluster.Computing;
using Demon.Cluster.Hosting;
using Demon.Cluster.Wire;

namespace Demon.Benchmarks.Cluster.Imitation;

/// <summary>
/// A worker whose cores only wait. It answers a job as a real worker does, at the time when its cores would have finished it. A revoked
/// job keeps its cores, which a real one does not.
/// </summary>
internal sealed class ImitationWorker : UntypedActor, IWithTimers
{
    // Added to the real network's delay, in each direction.
    private const double Latency = 0.5e-3;

    private readonly JobReader jobs = new(objective => ImitationStints.For(objective) ?? ImitationProblem.BuildEvaluator(objective));
    private readonly ConcurrentDictionary<long, Assignment> held = new();
    private readonly Dictionary<int, double> cellSeconds = [];
    private readonly PriorityQueue<int, double> freeAt;
    private readonly double secondsForCost;
    private readonly Link link;
    private bool receiving;

    public ImitationWorker(IActorRef reception, int cores, double secondsForCost)
    {
        this.secondsForCost = secondsForCost;
        freeAt = new(Enumerable.Range(0, cores).Select(core => (core, 0.0)));
        IActorRef self = Self;
        var hello = new Hello(Version: "", self.Path.Name, cores);
        link = new Link(Context.System.Serialization.FindSerializerFor(hello), message => reception.Tell(message, self));
        link.Send(hello);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        var period = TimeSpan.FromSeconds(1);
        Timers.StartPeriodicTimer(nameof(HeartbeatDue), new HeartbeatDue(), Random.Shared.NextDouble() * period, period);
    }

    protected override void OnReceive(object message)
    {
        receiving |= message is Job or Fragment;
        if (message is IWireMessage frame && link.Receive(frame) is Job job) Accept(job);
        if (message is not HeartbeatDue) return;
        link.Send(new Heartbeat([.. held.Keys], receiving));
        receiving = false;
    }

    private static Task Until(double time) => Task.Delay((int)Math.Ceiling(1000 * Math.Max(0, time - ProcessClock.Wall)));

    private void Accept(Job job)
    {
        // One thread gives the same reply as many, and sooner.
        if (jobs.Read(job with { Parts = 1 }) is not { } assignment)
        {
            link.Send(new JobReturned(job.Id, LacksObjective: true));
            return;
        }

        if (job.Objective is { } text)
            cellSeconds[job.ObjectiveId] = (ImitationStints.For(text)?.Allotment ?? ImitationProblem.CellCost(text)) * secondsForCost;
        double arrival = ProcessClock.Wall + Latency;
        double end = arrival;
        for (int part = 0; part < job.Parts; part++)
        {
            int cells = job.FirstCellOf(part + 1) - job.FirstCellOf(part);
            freeAt.TryDequeue(out int core, out double free);
            double partEnd = Math.Max(arrival, free) + cells * cellSeconds[job.ObjectiveId];
            freeAt.Enqueue(core, partEnd);
            end = Math.Max(end, partEnd);
        }

        held[job.Id] = assignment;
        _ = ReplyAsync(assignment, job.Count * job.Segments * cellSeconds[job.ObjectiveId], end + Latency);
    }

    private async Task ReplyAsync(Assignment assignment, double seconds, double due)
    {
        // Not at once, when the coordinator is busiest: it shares this machine.
        await Until((ProcessClock.Wall + due) / 2).ConfigureAwait(false);
        var done = (JobDone)assignment.Run(out _);
        await Until(due).ConfigureAwait(false);
        link.Send(done with { Seconds = seconds });
        held.TryRemove(done.Id, out _);
    }

    private sealed record HeartbeatDue;
}
