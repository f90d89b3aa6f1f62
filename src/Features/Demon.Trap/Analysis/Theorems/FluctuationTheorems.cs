using Demon.Physics;
using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Theory;
using Demon.Reports.Scenarios;

namespace Demon.Trap.Analysis.Theorems;

/// <summary>
/// Tests the integral fluctuation theorems for heat and for entropy production on simulated trajectories. The noise function gives the key
/// of each independent stream, by number. Threads change the time taken, never the result.
/// </summary>
internal sealed class FluctuationTheorems(Sampling sampling, Func<int, ulong> noise, ParallelOptions parallel)
{
    /// <summary>Trajectories last one period, unless that takes more intervals than this.</summary>
    private const int MostIntervals = 512;

    /// <summary>Streams of noise used so far. Each test takes new ones, so that no two share a fluctuation.</summary>
    private int streams;

    /// <summary>
    /// An apparatus whose intervals stand in for continuous feedback: a tenth of the damping time at most, and 0.02/ω₀. The kinetic
    /// temperature is then within about 5% of its limit.
    /// </summary>
    public static Apparatus Continuous(double quality, double gain) => new()
    {
        Quality = quality,
        Interval = Math.Max(Math.Min(0.02, 0.1 / (Math.Abs(gain) + 1 / quality)), 2 * Apparatus.MinStep) / quality,
    };

    /// <summary>Durations in intervals, from one up to a period: doubling at first, and then in ten even steps.</summary>
    public static int[] Durations(Apparatus apparatus)
    {
        int longest = (int)Math.Clamp(Math.Tau / apparatus.Step, 4, MostIntervals);
        IEnumerable<int> doubling = Enumerable.Range(0, 6).Select(power => 1 << power).Where(count => count < longest / 10);
        return [.. doubling.Concat(Enumerable.Range(1, 10).Select(tenths => Math.Max(1, longest * tenths / 10))).Distinct()];
    }

    /// <summary>
    /// The heat theorem alone, or null if a trajectory runs away. It holds for any protocol and sensors, but only with the exact dynamics.
    /// </summary>
    public TheoremResult? Heat(Apparatus apparatus, Protocol protocol) => Run(apparatus, protocol, Durations(apparatus), null);

    /// <summary>
    /// Tests both theorems for feedback on the true velocity, or gives null if its slope at rest is unstable. The apparatus must be exact,
    /// without delay, noise or a limit of travel, and is continuous if it comes from <see cref="Continuous"/>.
    /// </summary>
    public TheoremResult? Both(Apparatus apparatus, VelocityFeedback feedback, bool continuous, int[]? durations = null)
    {
        if (LinearTheory.Solve(apparatus, new VelocityFeedback(feedback.Gain).Protocol) is not { } linear) return null;
        (Matrix2 covariance, long spent) =
            feedback.IsLinear ? (Matrix2.Of(linear.Covariance), 0) : Covariance(apparatus, feedback.Protocol);
        var balance = new EntropyBalance(feedback, covariance.Inverse, Propagator.Of(apparatus).A.M12, apparatus.Step, continuous);
        TheoremResult? result = Run(apparatus, feedback.Protocol, durations ?? Durations(apparatus), balance);
        return result is null ? null : result with { Events = result.Events + spent };
    }

    private (Matrix2 Covariance, long Events) Covariance(Apparatus apparatus, Protocol protocol)
    {
        long eventsInLane = Math.Clamp(sampling.Size / 16, 1000, 100_000);
        Matrix2 sum = default;
        void Add(EventSnapshot before, EventSnapshot now)
        {
            for (int lane = 0; lane < EventSnapshot.Lanes; lane++)
            {
                double x = now.X[lane];
                double v = now.V[lane];
                sum += new Matrix2(x * x, x * v, x * v, v * v);
            }
        }

        long burnIn = BurnIn.ForMeasurement(apparatus, protocol, exact: null, eventsInLane);
        long? events = EventStream.Steady(apparatus, protocol, noise(streams++), eventsInLane, Add, burnIn, parallel.CancellationToken);
        return (1.0 / (eventsInLane * EventSnapshot.Lanes) * sum, events ?? 0);
    }

    private TheoremResult? Run(Apparatus apparatus, Protocol protocol, int[] durations, EntropyBalance? balance)
    {
        var subsets = new Subset[sampling.Subsets];
        for (int i = 0; i < subsets.Length; i++) subsets[i] = new Subset(apparatus.Interval, durations, sampling.Trajectories, balance);
        int firstStream = streams;
        streams += subsets.Length;

        (int Count, int Intervals) rounds = (subsets[0].Rounds, durations[^1]);
        long intervals = (long)rounds.Count * rounds.Intervals;
        long burnIn = balance is null ? HeatBurnIn(apparatus, protocol, intervals) : 0;
        long?[] events = new long?[subsets.Length];
        Parallel.For(0, subsets.Length, parallel, i =>
        {
            ulong key = noise(firstStream + i);
            CancellationToken cancellation = parallel.CancellationToken;
            events[i] = balance is null
                ? EventStream.Steady(apparatus, protocol, key, intervals, subsets[i].Add, burnIn, cancellation)
                : EventStream.FromGaussian(apparatus, protocol, key, balance.Precision.Inverse, rounds, subsets[i].Add, cancellation);
        });
        if (events.Contains(null)) return null;

        Theorem Gather(SubsetSums[] sums, Func<int, double?> exact)
        {
            IEnumerable<TheoremPoint> points = durations.Select((count, i) =>
                Point(count * apparatus.Step, [.. sums.Select(subset => subset.Weights[i])], exact(count)));
            return new Theorem([.. points], new Distribution([.. sums.Select(subset => subset.AtLongest)]));
        }

        Theorem heat = Gather([.. subsets.Select(subset => subset.Heat)], _ => apparatus.EulerSubsteps == 0 ? 1 : null);
        Theorem? entropy = balance is null ? null : Gather([.. subsets.Select(subset => subset.Entropy)], balance.Exact);
        return new TheoremResult(heat, entropy, events.Sum(count => count!.Value));
    }

    /// <summary>The heat theorem holds from any start, so a slow loop need not be waited for in every subset.</summary>
    private static long HeatBurnIn(Apparatus apparatus, Protocol protocol, long intervals)
    {
        long steady = BurnIn.ForMeasurement(apparatus, protocol, LinearTheory.SolveIfLinear(apparatus, protocol), intervals);
        return Math.Min(steady, 4 * intervals);
    }

    private TheoremPoint Point(double tau, ExponentialSum[] subsets, double? exact)
    {
        var all = new ExponentialSum();
        foreach (ExponentialSum subset in subsets) all.Add(subset);
        return new(tau, Estimate.Of(subsets.Select(subset => subset.Mean)), exact, all.EffectiveSize, sampling.Size);
    }
}
