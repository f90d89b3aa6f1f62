using System.Runtime.InteropServices;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Dispatching;

/// <summary>An objective's name on the wire, and what it has been seen to cost.</summary>
internal sealed class ObjectiveCost(int id)
{
    public int Id => id;

    /// <summary>Seconds for one cell on a thread of speed 1; 0 until a job has returned.</summary>
    public double Seconds { get; set; }
}

/// <summary>Consecutive cells of a round: some genomes on one segment, or all genomes on several segments.</summary>
internal sealed class Batch(OpenRound round, long start, int cells, int failures = 0)
{
    public OpenRound Round => round;

    public long Start => start;

    public int Cells => cells;

    public int Failures { get; set; } = failures;

    public bool Done { get; set; }

    /// <summary>The workers that hold it now.</summary>
    public List<Lease> Leases { get; } = new(1);
}

/// <summary>
/// A round being evaluated. A cell is one genome on one segment, numbered <c>segment × genomes + genome</c>. Results are added in
/// that order whatever the order of their arrival, which gives <see cref="Round.Evaluate"/>'s answer to the bit.
/// </summary>
internal sealed class OpenRound(Round round, ObjectiveCost cost, Action<double[]> complete, Action<string> fail)
{
    /// <summary>The most bytes of genomes, or of results, in a job of several cells. It fits a frame, and is no large object.</summary>
    public const int MostJobBytes = 80_000;

    // Results that wait for an earlier one take memory. Past this much, only the missing cells are handed out.
    private const long MostWaitingBytes = 64 << 20;

    private readonly double[] sums = new double[round.Count * round.Workload.Width];
    private readonly long cells = (long)round.Count * round.Workload.Segments;
    private readonly Dictionary<long, byte[]> waiting = [];
    private readonly Stack<Batch> returned = new();
    private long handedOut, added, waitingBytes;

    public Round Round => round;

    public ObjectiveCost Cost => cost;

    public Action<double[]> Complete => complete;

    public Action<string> Fail => fail;

    /// <summary>Cells that nobody holds and that are not done.</summary>
    public long Unassigned { get; private set; } = (long)round.Count * round.Workload.Segments;

    public bool HasWork => returned.Count > 0 || (handedOut < cells && waitingBytes <= MostWaitingBytes);

    /// <summary>The answer, once every cell has been added.</summary>
    public double[]? Answer => added == cells ? sums : null;

    /// <summary>The workers on which it has failed. They get no more of it.</summary>
    public HashSet<WorkerRecord> FailedOn { get; } = [];

    public string? LastFailure { get; set; }

    /// <summary>The next batch, of at least one cell and at most <paramref name="wanted"/>.</summary>
    public Batch Take(long wanted)
    {
        Batch batch;
        if (returned.TryPop(out Batch? again))
        {
            batch = new Batch(this, again.Start, Fit(again.Start, Math.Min(wanted, again.Cells)), again.Failures);
            PushBack(again.Start + batch.Cells, again.Cells - batch.Cells, again.Failures);
        }
        else
        {
            batch = new Batch(this, handedOut, Fit(handedOut, Math.Min(wanted, cells - handedOut)));
            handedOut += batch.Cells;
        }

        Unassigned -= batch.Cells;
        return batch;
    }

    public void Return(Batch batch)
    {
        PushBack(batch.Start, batch.Cells, batch.Failures);
        Unassigned += batch.Cells;
    }

    public void Add(Batch batch, byte[] results)
    {
        waiting.Add(batch.Start, results);
        waitingBytes += results.Length;
        int width = round.Workload.Width;
        while (waiting.Remove(added, out byte[]? next))
        {
            waitingBytes -= next.Length;
            ReadOnlySpan<double> numbers = MemoryMarshal.Cast<byte, double>(next);
            int at = (int)(added % round.Count) * width;
            for (int i = 0; i < numbers.Length; i++)
            {
                sums[at] += numbers[i];
                if (++at == sums.Length) at = 0;
            }

            added += numbers.Length / width;
        }
    }

    private int Fit(long start, long wanted)
    {
        int count = round.Count, first = (int)(start % count);
        int mostGenomes = Math.Max(1, MostJobBytes / sizeof(double) / round.Dimension);
        int size = (int)Math.Max(1, Math.Min(wanted, MostJobBytes / sizeof(double) / round.Workload.Width));
        return first == 0 && size >= count && count <= mostGenomes ? size - size % count
            : Math.Min(size, Math.Min(count - first, mostGenomes));
    }

    // The rest of a split batch may begin inside a segment; Fit cuts it at the segment's end.
    private void PushBack(long start, int size, int failures)
    {
        if (size > 0) returned.Push(new Batch(this, start, size, failures));
    }
}
