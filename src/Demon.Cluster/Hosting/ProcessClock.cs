using System.Diagnostics;

namespace Demon.Cluster.Hosting;

/// <summary>Seconds as a running process sees them.</summary>
/// <param name="longestStep">A longer gap between two readings means that this process was suspended, which says nothing of others.</param>
internal sealed class ProcessClock(double longestStep = 2)
{
    private double last = Wall, running;

    /// <summary>Monotonic seconds since an arbitrary moment.</summary>
    public static double Wall => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;

    /// <summary>Seconds since this clock was made, less any time for which the process was frozen.</summary>
    public double Read()
    {
        double now = Wall;
        running += Math.Min(now - last, longestStep);
        last = now;
        return running;
    }
}
