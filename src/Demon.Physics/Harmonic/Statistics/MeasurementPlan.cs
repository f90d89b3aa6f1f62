using Demon.Physics.Kernel;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Statistics;

/// <summary>
/// How a number of events is cut up: independent segments, each of <see cref="Ensemble.Lanes"/> trajectories. Each trajectory discards
/// BurnIn intervals, and then measures an even number of them, so that it has two halves.
/// </summary>
internal sealed record MeasurementPlan(int Segments, long BurnIn, long Intervals)
{
    public const long MinEvents = 2 * Ensemble.Lanes;
    public const long MaxEvents = 1_000_000_000_000;
    public const long MaxBurnIn = 1_000_000_000;

    // A segment is some tens of milliseconds of work, and is a thousand relaxation times long at the paper's interval.
    private const long MeasuredSegmentEvents = 1 << 22;
    private const long ScoredSegmentEvents = 1 << 20;
    private const int MostSegments = 1 << 14;

    /// <summary>Plans long trajectories, for a result. The function gives the burn-in of one that measures so many intervals.</summary>
    public static MeasurementPlan ForMeasurement(long events, Func<long, long> burnInFor)
    {
        // A long burn-in is paid for by fewer and longer segments.
        long segmentEvents = Math.Max(MeasuredSegmentEvents, 4 * Ensemble.Lanes * burnInFor(0));
        return Cut(events, segmentEvents, burnInFor);
    }

    public static MeasurementPlan ForSearch(Apparatus apparatus, ProtocolShape shape, long events, long? burnIn = null) =>
        Cut(events, ScoredSegmentEvents, intervals => burnIn ?? Harmonic.BurnIn.ForSearch(apparatus, shape, intervals));

    private static MeasurementPlan Cut(long events, long segmentEvents, Func<long, long> burnInFor)
    {
        int segments = (int)Math.Min(MostSegments, DivideUp(events, segmentEvents));
        long halves = 2L * Ensemble.Lanes * segments;
        long intervals = 2 * DivideUp(events, halves);
        return new MeasurementPlan(segments, burnInFor(intervals), intervals);
    }

    private static long DivideUp(long total, long size) => (total + size - 1) / size;
}
