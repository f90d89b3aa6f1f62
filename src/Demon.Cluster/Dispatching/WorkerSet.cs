namespace Demon.Cluster.Dispatching;

/// <summary>The workers, their measured speeds, and the queues in which they wait for work. Each has two slots a thread.</summary>
internal sealed class WorkerSet
{
    // A worker is slow below this share of the mean speed.
    private const double SlowShare = 0.9;

    private readonly HashSet<WorkerRecord> workers = [];

    public IReadOnlySet<WorkerRecord> All => workers;

    /// <summary>Workers with a thread that has nothing to do.</summary>
    public LinkedList<WorkerRecord> Idle { get; } = new();

    /// <summary>Workers whose threads are all busy, but that have room for a next job.</summary>
    public LinkedList<WorkerRecord> Busy { get; } = new();

    /// <summary>The threads of the workers that are not silent.</summary>
    public int Threads { get; private set; }

    /// <summary>The sum of those threads' speeds.</summary>
    public double Speed { get; private set; }

    public bool IsSlow(WorkerRecord worker) => worker.Speed * Threads < SlowShare * Speed;

    public void Add(WorkerRecord worker)
    {
        workers.Add(worker);
        Count(worker, 1);
    }

    public void Remove(WorkerRecord worker)
    {
        SetSilent(worker, true);
        workers.Remove(worker);
    }

    public void SetSilent(WorkerRecord worker, bool silent)
    {
        if (worker.Silent == silent) return;
        worker.Silent = silent;
        Count(worker, silent ? -1 : 1);
    }

    /// <summary>Puts a worker at the end of the queue in which it now belongs, if any.</summary>
    public void Requeue(WorkerRecord worker)
    {
        worker.QueueNode ??= new LinkedListNode<WorkerRecord>(worker);
        worker.QueueNode.List?.Remove(worker.QueueNode);
        if (worker.Silent || worker.Load + worker.Team > 2 * worker.Threads) return;
        (worker.Load < worker.Threads ? Idle : Busy).AddLast(worker.QueueNode);
    }

    /// <summary>Learns from a finished job. A cell takes <c>cost / speed</c> seconds, and a surprise is shared between the two.</summary>
    public void Measure(WorkerRecord worker, ObjectiveCost cost, int cells, double seconds)
    {
        double observed = Math.Max(seconds, 1e-7) / cells * worker.Speed;
        if (cost.Seconds == 0) cost.Seconds = observed;
        double surprise = observed / cost.Seconds;

        // With many workers, one job says little about the objective. A short job says little about the worker.
        cost.Seconds *= Math.Pow(surprise, Math.Max(0.05, 0.5 / workers.Count));
        if (workers.Count > 1) Scale(worker, Math.Pow(surprise, -Math.Clamp(seconds * 10, 0.05, 0.5)));
    }

    public void Scale(WorkerRecord worker, double factor)
    {
        double speed = Math.Clamp(worker.Speed * factor, 1e-3, 1e3);
        if (!worker.Silent) Speed += (speed - worker.Speed) * worker.Threads;
        worker.Speed = speed;
    }

    /// <summary>Brings the mean speed back to 1, the guess for a newcomer, and returns what it was.</summary>
    public double Normalise()
    {
        if (Threads == 0) return 1;
        double mean = workers.Where(worker => !worker.Silent).Sum(worker => worker.Speed * worker.Threads) / Threads;
        foreach (WorkerRecord worker in workers) worker.Speed /= mean;
        Speed = Threads;
        return mean;
    }

    private void Count(WorkerRecord worker, int sign)
    {
        Threads += sign * worker.Threads;
        Speed += sign * worker.Threads * worker.Speed;
        Requeue(worker);
    }
}
