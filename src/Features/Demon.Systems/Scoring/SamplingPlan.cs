using Demon.Physics.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

/// <summary>
/// The trajectories of one genome come in segments, which have their own noise and which workers take one at a time. A segment has groups
/// of 64 trajectories, and each of those discards the intervals of its burn-in before it runs the others.
/// </summary>
internal sealed record SamplingPlan(int Segments, long Groups, long BurnIn, long Intervals)
{
    private const int MostSegments = 4096;

    // A segment of a timed task has about this many steps of the integrator, which makes the tabulating of a schedule a small part of it.
    private const double SegmentLength = 4e6;
    private const int LeastGroups = 16;

    // A trajectory of a steady task measures for this many times as long as it burns in, unless the whole sample is smaller.
    private const int MeasuredPerBurnIn = 4;
    private const int ShortestSegment = 2048;

    public long Trajectories => Segments * Groups * Ensemble.Lanes;

    public long Events => Trajectories * (BurnIn + Intervals);

    /// <summary>Plans at least so many trajectories.</summary>
    public static SamplingPlan Timed(PotentialTask task, TimeGrid grid, long trajectories)
    {
        long groups = Pieces(trajectories, Ensemble.Lanes);
        long perSegment = Math.Max(LeastGroups, (long)(SegmentLength / Ensemble.Lanes / grid.Length(task)));
        long segments = Math.Min(MostSegments, Pieces(groups, perSegment));
        return new SamplingPlan((int)segments, Pieces(groups, segments), BurnIn: 0, task.Steps);
    }

    /// <summary>
    /// Plans at least so many events after the burn-in, in two halves of whole cycles. More events mean more trajectories and never longer
    /// ones, so a system that drifts does not wear out single precision.
    /// </summary>
    public static SamplingPlan Steady(PotentialTask task, long burnIn, long events)
    {
        long cycle = task.Kind.HasDuration ? task.Steps : 1;
        burnIn = cycle * Pieces(burnIn, cycle);
        long intervals = Pieces(events, Ensemble.Lanes);
        long groups = Math.Max(1, intervals / Math.Max(ShortestSegment, MeasuredPerBurnIn * Math.Max(burnIn, cycle)));
        long each = Pieces(groups, MostSegments);
        long segments = groups / each;
        return new SamplingPlan((int)segments, each, burnIn, 2 * cycle * Pieces(intervals, 2 * cycle * segments * each));
    }

    private static long Pieces(long total, long size) => (total + size - 1) / size;
}
