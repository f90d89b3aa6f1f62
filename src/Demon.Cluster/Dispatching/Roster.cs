namespace Demon.Cluster.Dispatching;

/// <summary>The workers, their measured speeds, and the lines in which they wait for work. Each has two slots a thread.</summary>
internal sealed class Roster
{
    private readonly HashSet<WorkerRecord> seats = [];

    public IReadOnlySet<WorkerRecord> Seats => seats;

    /// <summary>Workers with a thread that has nothing to do.</summary>
    public LinkedList<WorkerRecord> Idle { get; } = new();

    /// <summary>Workers whose threads are all busy, but have no next job waiting.</summary>
    public LinkedList<WorkerRecord> Busy { get; } = new();

    /// <summary>The threads of the workers that are not silent.</summary>
    public int Threads { get; private set; }

    /// <summary>The sum of those threads' speeds.</summary>
    public double Speed { get; private set; }

    public void Add(WorkerRecord seat)
    {
        seats.Add(seat);
        Count(seat, 1);
    }

    public void Remove(WorkerRecord seat)
    {
        SetSilent(seat, true);
        seats.Remove(seat);
    }

    public void SetSilent(WorkerRecord seat, bool silent)
    {
        if (seat.Silent == silent) return;
        seat.Silent = silent;
        Count(seat, silent ? -1 : 1);
    }

    /// <summary>Puts a worker at the end of the line in which it now belongs, if any.</summary>
    public void Requeue(WorkerRecord seat)
    {
        seat.Place ??= new LinkedListNode<WorkerRecord>(seat);
        seat.Place.List?.Remove(seat.Place);
        if (seat.Silent || seat.Leases.Count >= 2 * seat.Threads) return;
        (seat.Leases.Count < seat.Threads ? Idle : Busy).AddLast(seat.Place);
    }

    /// <summary>Learns from a finished job. A cell takes <c>cost / speed</c> seconds, and a surprise is shared between the two.</summary>
    public void Measure(WorkerRecord seat, ObjectiveCost cost, int cells, double seconds)
    {
        double observed = Math.Max(seconds, 1e-7) / cells * seat.Speed;
        if (cost.Seconds == 0) cost.Seconds = observed;
        double surprise = observed / cost.Seconds;

        // With many workers, one job says little about the objective. A short job says little about the worker.
        cost.Seconds *= Math.Pow(surprise, Math.Max(0.05, 0.5 / seats.Count));
        if (seats.Count > 1) Scale(seat, Math.Pow(surprise, -Math.Clamp(seconds * 10, 0.05, 0.5)));
    }

    public void Scale(WorkerRecord seat, double factor)
    {
        double speed = Math.Clamp(seat.Speed * factor, 1e-3, 1e3);
        if (!seat.Silent) Speed += (speed - seat.Speed) * seat.Threads;
        seat.Speed = speed;
    }

    /// <summary>Brings the mean speed back to 1, the guess for a newcomer, and returns what it was.</summary>
    public double Normalise()
    {
        if (Threads == 0) return 1;
        double mean = seats.Where(seat => !seat.Silent).Sum(seat => seat.Speed * seat.Threads) / Threads;
        foreach (WorkerRecord seat in seats) seat.Speed /= mean;
        Speed = Threads;
        return mean;
    }

    private void Count(WorkerRecord seat, int sign)
    {
        Threads += sign * seat.Threads;
        Speed += sign * seat.Threads * seat.Speed;
        Requeue(seat);
    }
}
