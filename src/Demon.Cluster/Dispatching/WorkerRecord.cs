using System.Runtime.InteropServices;
using Demon.Cluster.Computing;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Dispatching;

/// <summary>A batch in one worker's hands, since <paramref name="Since"/>; past <paramref name="Due"/> it is a straggler.</summary>
internal sealed record Lease(long Id, Batch Batch, WorkerRecord WorkerRecord, double Since, double Expected, double Due);

internal enum WorkerState
{
    Working,
    Idle,

    /// <summary>Not heard from for so long that its jobs went to others.</summary>
    Silent,
}

/// <summary>A worker at one moment.</summary>
/// <param name="Name">Its host and process, or "local".</param>
/// <param name="Threads">Its compute threads.</param>
/// <param name="State">What it is doing.</param>
/// <param name="Rate">Evaluations of one genome on one segment a second, of late.</param>
/// <param name="Evaluations">All that it has contributed.</param>
internal sealed record WorkerStatus(string Name, int Threads, WorkerState State, double Rate, long Evaluations);

/// <summary>A worker as the dispatcher knows it.</summary>
internal sealed class WorkerRecord(string name, int threads, bool remote, Action<IWireMessage> send)
{
    private const double RateSeconds = 5;

    private readonly HashSet<int> objectivesSent = [];
    private long evaluations;
    private double recent, recentAt, joinedAt;

    public string Name => name;

    public int Threads => threads;

    public bool Remote => remote;

    /// <summary>The speed of one of its threads; the mean over all threads is near 1.</summary>
    public double Speed { get; set; } = 1;

    public Dictionary<long, Lease> Leases { get; } = [];

    /// <summary>The expected seconds of all its leases together.</summary>
    public double Backlog { get; set; }

    public double LastHeard { get; set; }

    public bool Silent { get; set; }

    /// <summary>Its place in one of the lines of workers that wait for work.</summary>
    public LinkedListNode<WorkerRecord>? Place { get; set; }

    public void Join(double now) => LastHeard = joinedAt = recentAt = now;

    public void Send(Lease lease, double timeLimit)
    {
        Batch batch = lease.Batch;
        Round round = batch.Round.Round;
        int count = Math.Min(batch.Cells, round.Count), objective = batch.Round.Cost.Id;
        ReadOnlySpan<double> genomes = round.Genomes.AsSpan((int)(batch.Start % round.Count) * round.Dimension, count * round.Dimension);
        if (objectivesSent.Count == EvaluatorCache.Capacity) ForgetObjectives();
        send(new Job(
            lease.Id, objective, objectivesSent.Add(objective) ? round.Workload.Objective : null, MemoryMarshal.AsBytes(genomes).ToArray(),
            count, round.Workload.Width, round.Key, (int)(batch.Start / round.Count), batch.Cells / count, timeLimit));
    }

    public void Revoke(Lease lease) => send(new Revoke(lease.Id));

    public void ForgetObjectives() => objectivesSent.Clear();

    public void Credit(int cells, double now)
    {
        evaluations += cells;
        (recent, recentAt) = (Recent(now) + cells, now);
    }

    public WorkerStatus Status(double now)
    {
        double window = RateSeconds * (1 - Math.Exp((joinedAt - now) / RateSeconds));
        WorkerState state = Silent ? WorkerState.Silent : Leases.Count > 0 ? WorkerState.Working : WorkerState.Idle;
        return new WorkerStatus(name, threads, state, window > 0 ? Recent(now) / window : 0, evaluations);
    }

    private double Recent(double now) => recent * Math.Exp((recentAt - now) / RateSeconds);
}
