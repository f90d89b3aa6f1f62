namespace Demon.Trap.Analysis;

/// <summary>What the protocol read and where it then put the trap: a sample of bounded size, spread evenly over the trajectory.</summary>
internal sealed class Decisions
{
    private const int MostSnapshots = 1024;

    private readonly long stride;
    private long events;

    public Decisions(int inputs, long eventsInLane)
    {
        stride = (eventsInLane + MostSnapshots - 1) / MostSnapshots;
        int count = (int)((eventsInLane + stride - 1) / stride) * EventSnapshot.Lanes;
        Readings = [.. Enumerable.Range(0, inputs).Select(_ => new double[count])];
        Traps = new double[count];
    }

    /// <summary>Each input, like <see cref="Traps"/>, holds event after event, so an index modulo the lanes is the lane.</summary>
    public double[][] Readings { get; }

    public double[] Traps { get; }

    public void Add(EventSnapshot now)
    {
        (long snapshot, long skipped) = Math.DivRem(events++, stride);
        if (skipped != 0) return;
        long first = snapshot * EventSnapshot.Lanes;
        now.Trap.CopyTo(Traps, first);
        for (int input = 0; input < Readings.Length; input++)
        {
            for (int lane = 0; lane < EventSnapshot.Lanes; lane++) Readings[input][first + lane] = now.Readings[input][lane];
        }
    }
}
