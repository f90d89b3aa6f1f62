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

    // A segment of a steady task measures for this many times as long as it burns in, unless the whole sample is smaller.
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

    /// <summary>Plans at least so many events after the burn-in.</summary>
    public static SamplingPlan Steady(long burnIn, long events)
    {
        long intervals = Pieces(events, Ensemble.Lanes);
        long segments = Math.Clamp(intervals / Math.Max(ShortestSegment, MeasuredPerBurnIn * burnIn), 1, MostSegments);
        return new SamplingPlan((int)segments, Groups: 1, burnIn, 2 * Pieces(intervals, 2 * segments));
    }

    private static long Pieces(long total, long size) => (total + size - 1) / size;
}
