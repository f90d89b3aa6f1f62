using System.Diagnostics;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Protocols;
using MathNet.Numerics.Statistics;

namespace Demon.Trap.Scoring;

/// <summary>A stopwatch on the scoring of genomes, as a worker does it: noise, protocol, motion and sums.</summary>
internal sealed class KernelSpeed
{
    /// <summary>About half a population: what one of two threads takes at a time.</summary>
    public const int Batch = 16;

    private readonly PowerEvaluator evaluator;
    private readonly double[] genomes;
    private readonly int count;

    /// <summary>So many genomes share the noise. Their parameters are those that a search starts from.</summary>
    public KernelSpeed(Apparatus apparatus, ProtocolShape shape, int count)
    {
        // Some tens of milliseconds on any shape.
        long intervals = 2 * Math.Max(64, 4_000_000 / count / (shape.ParameterCount + 20));
        var plan = new MeasurementPlan(Segments: 1, BurnIn: 0, intervals);
        evaluator = new PowerEvaluator(new PowerJob(apparatus, shape, plan, Fitness.Heat, new PowerSearch().Excursion));
        genomes = [.. Enumerable.Range(0, count).SelectMany(seed => ProtocolSpace.Of(apparatus, shape, start: null, (ulong)seed).Start)];
        this.count = count;
    }

    public static double Median(IEnumerable<double> values) => values.Median();

    /// <summary>Nanoseconds of wall time for each event that these many threads simulate together.</summary>
    public double Measure(int threads = 1)
    {
        long events = 0;
        void Score()
        {
            double[] results = new double[count * Tally.Width];
            evaluator.Evaluate(genomes, noise: 1, results, CancellationToken.None);
            Interlocked.Add(ref events, Enumerable.Range(0, count).Sum(i => (long)Tally.Read(results, i, segments: 1).Cost));
        }

        Thread[] others = [.. Enumerable.Range(1, threads - 1).Select(_ => new Thread(Score))];
        var clock = Stopwatch.StartNew();
        Array.ForEach(others, thread => thread.Start());
        Score();
        Array.ForEach(others, thread => thread.Join());
        return clock.Elapsed.TotalNanoseconds / events;
    }
}
