using Demon.Physics.Kernel;

namespace Demon.Physics.Statistics;

/// <summary>How a number of events is cut up: independent segments, each of <see cref="Ensemble.Lanes"/> trajectories.</summary>
/// <param name="Segments">How many.</param>
/// <param name="BurnIn">Intervals before a trajectory is measured.</param>
/// <param name="Intervals">Intervals measured in each trajectory: an even number, so that it has two halves.</param>
internal sealed record MeasurementPlan(int Segments, long BurnIn, long Intervals)
{
    public const long MinEvents = 2 * Ensemble.Lanes, MaxEvents = 1_000_000_000_000, MaxBurnIn = 1_000_000_000;

    // A segment is some tens of milliseconds of work, and is a thousand relaxation times long at the paper's interval.
    private const long MeasuredSegment = 1 << 22, ScoredSegment = 1 << 20;
    private const int MostSegments = 1 << 14;

    /// <summary>Long trajectories, for a result.</summary>
    public static MeasurementPlan ForMeasurement(Apparatus apparatus, Protocol protocol, long events, long? burnIn = null)
    {
        long Settle(long intervals) => burnIn ?? Physics.BurnIn.ForMeasurement(apparatus, protocol, intervals);

        // A long burn-in is paid for by fewer and longer segments.
        return Cut(events, Math.Max(MeasuredSegment, 4 * Ensemble.Lanes * Settle(0)), Settle);
    }

    /// <summary>Short trajectories, for a score.</summary>
    public static MeasurementPlan ForSearch(Apparatus apparatus, long events, long? burnIn = null) =>
        Cut(events, ScoredSegment, intervals => burnIn ?? Physics.BurnIn.ForSearch(apparatus, intervals));

    private static MeasurementPlan Cut(long events, long longest, Func<long, long> burnIn)
    {
        int segments = (int)Math.Min(MostSegments, (events + longest - 1) / longest);
        long pair = 2L * Ensemble.Lanes * segments, intervals = 2 * ((events + pair - 1) / pair);
        return new MeasurementPlan(segments, burnIn(intervals), intervals);
    }
}
