namespace Demon.Physics.Analysis;

/// <summary>What the protocol read and where it then put the trap: a sample of bounded size, spread evenly over the trajectory.</summary>
internal sealed class Decisions
{
    private const int MostFrames = 1024;

    private readonly long stride;
    private long events;

    public Decisions(int inputs, long eventsInLane)
    {
        stride = (eventsInLane + MostFrames - 1) / MostFrames;
        int count = (int)((eventsInLane + stride - 1) / stride) * EventSnapshot.Lanes;
        Readings = [.. Enumerable.Range(0, inputs).Select(_ => new double[count])];
        Traps = new double[count];
    }

    /// <summary>By input. Like <see cref="Traps"/>, each holds frame after frame, so an index modulo the lanes is the lane.</summary>
    public double[][] Readings { get; }

    public double[] Traps { get; }

    public void Add(EventSnapshot now)
    {
        (long frame, long skipped) = Math.DivRem(events++, stride);
        if (skipped != 0) return;
        now.Trap.CopyTo(Traps, frame * EventSnapshot.Lanes);
        for (int input = 0; input < Readings.Length; input++)
        {
            for (int lane = 0; lane < EventSnapshot.Lanes; lane++) Readings[input][frame * EventSnapshot.Lanes + lane] = now.Readings[input][lane];
        }
    }
}
