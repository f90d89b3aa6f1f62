using Demon.Cluster.Wire;

namespace Demon.Cluster.Dispatching;

/// <summary>A worker as the dispatcher knows it.</summary>
internal sealed class WorkerRecord(string name, int threads, bool remote, Action<IWireMessage> send)
{
    public string Name => name;

    public int Threads => threads;

    public bool Remote => remote;

    public JobSender Jobs { get; } = new(send);

    public RateMeter Evaluations { get; private set; } = new(start: 0);

    /// <summary>The speed of one of its threads; the mean over all threads is near 1.</summary>
    public double Speed { get; set; } = 1;

    public Dictionary<long, Lease> Leases { get; } = [];

    /// <summary>The most of its threads that could share its latest job. It waits for room for as many again.</summary>
    public int Team { get; set; } = 1;

    /// <summary>The threads of all its leases together. Beyond <see cref="Threads"/>, they wait in its queue.</summary>
    public int Load { get; private set; }

    /// <summary>The expected seconds of all its leases together, on one thread.</summary>
    public double Backlog { get; private set; }

    /// <summary>Whether it holds the job of a round that <see cref="OpenRound.RunsAlone"/>.</summary>
    public bool RunsOneAlone { get; private set; }

    public double LastHeard { get; set; }

    public bool Silent { get; set; }

    /// <summary>Its place in one of the queues of workers that wait for work.</summary>
    public LinkedListNode<WorkerRecord>? QueueNode { get; set; }

    private WorkerState State
    {
        get
        {
            if (Silent) return WorkerState.Silent;
            return Leases.Count > 0 ? WorkerState.Working : WorkerState.Idle;
        }
    }

    public void Join(double now)
    {
        LastHeard = now;
        Evaluations = new RateMeter(now);
    }

    public void Hold(Lease lease)
    {
        Leases.Add(lease.Id, lease);
        RunsOneAlone = lease.JobBlock.Round.RunsAlone;
        Load += lease.Threads;
        Backlog += lease.Threads * lease.Expected;
    }

    public void Release(Lease lease)
    {
        Leases.Remove(lease.Id);
        RunsOneAlone = false;
        Load -= lease.Threads;
        Backlog = Load == 0 ? 0 : Backlog - lease.Threads * lease.Expected;
    }

    public WorkerStatus Status(double now) => new(name, threads, State, Evaluations.Rate(now), Evaluations.Total);
}
