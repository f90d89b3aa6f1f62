using Demon.Physics.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

/// <summary>The trajectories of one genome, in segments that workers take one at a time.</summary>
/// <param name="Segments">Each has its own noise.</param>
/// <param name="Groups">Of 64 trajectories, in each segment.</param>
/// <param name="BurnIn">Intervals that each trajectory discards.</param>
/// <param name="Intervals">That each trajectory then runs.</param>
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

    /// <summary>Changes of the controls.</summary>
    public long Events => Trajectories * (BurnIn + Intervals);

    /// <summary>At least so many trajectories.</summary>
    public static SamplingPlan Timed(PotentialTask task, TimeGrid grid, long trajectories)
    {
        long groups = Pieces(trajectories, Ensemble.Lanes);
        long perSegment = Math.Max(LeastGroups, (long)(SegmentLength / Ensemble.Lanes / grid.Length(task)));
        long segments = Math.Min(MostSegments, Pieces(groups, perSegment));
        return new SamplingPlan((int)segments, Pieces(groups, segments), BurnIn: 0, task.Steps);
    }

    /// <summary>At least so many events after the burn-in.</summary>
    public static SamplingPlan Steady(long burnIn, long events)
    {
        long intervals = Pieces(events, Ensemble.Lanes);
        long segments = Math.Clamp(intervals / Math.Max(ShortestSegment, MeasuredPerBurnIn * burnIn), 1, MostSegments);
        return new SamplingPlan((int)segments, Groups: 1, burnIn, 2 * Pieces(intervals, 2 * segments));
    }

    /// <summary>The intervals in which a free particle in the unit trap forgets its energy, or if it creeps its position.</summary>
    public static double IntervalsToRelax(PotentialTask task) =>
        Math.Max(1, (task.Overdamped ? 1 : Math.Max(task.Quality, 1 / task.Quality)) / task.Step);

    private static long Pieces(long total, long size) => (total + size - 1) / size;
}
