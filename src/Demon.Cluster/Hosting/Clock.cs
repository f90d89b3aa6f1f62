using System.Diagnostics;

namespace Demon.Cluster.Hosting;

/// <summary>Seconds as a running process sees them.</summary>
internal sealed class Clock
{
    // A longer gap between two readings means that this process was suspended, which says nothing about anyone else.
    private const double LongestStep = 2;

    private double last = Wall, attended;

    /// <summary>Monotonic seconds since an arbitrary moment.</summary>
    public static double Wall => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;

    /// <summary>Seconds since this clock was made, less any time for which the process was frozen. Read it at least once a second.</summary>
    public double Read()
    {
        double now = Wall;
        attended += Math.Min(now - last, LongestStep);
        last = now;
        return attended;
    }
}
