using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Kernel;
using Demon.Physics.Protocols;

namespace Demon.Trap.Scoring;

/// <summary>Power as an objective: what a worker runs for the demon.</summary>
internal sealed class PowerEvaluator(PowerJob job) : IEvaluator
{
    // Genomes that share one pass of noise. More would save little, and their state would leave the cache.
    private const int Batch = 32;

    private const int Half = Ensemble.Lanes / 2;

    private readonly HeatEstimator heat = HeatEstimator.Corrected(job.Apparatus);
    private readonly Wandering wandering = new(job.Apparatus, job.Shape, job.Plan);
    private readonly int dimension = job.Shape.ParameterCount;

    /// <summary>A small round that takes the kernel through all its kinds of arithmetic. A worker must match it to the bit.</summary>
    public static Round Probe
    {
        get
        {
            var apparatus = new Apparatus { Delay = 0.5, PositionNoise = 0.01, VelocityNoise = 0.02, Travel = 2 };
            var shape = new NetworkShape([Input.X, Input.V, Input.Trap], [3, 4]) { Bias = true, LayerNorm = true, LinearPath = true };
            double[] genome = [.. Enumerable.Range(0, shape.ParameterCount).Select(i => (i * 7 % 11 - 5) / 20.0)];
            var job = new PowerJob(apparatus, shape, new(Segments: 1, BurnIn: 8, Intervals: 32), Fitness.Heat, Excursion: 0.5);
            return new Round(job.ToWorkload(), genome, genome.Length, Key: 1);
        }
    }

    public IStartRegions? Regions => NetworkRegions.Of(job.Apparatus, job.Shape);

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        if (job.Fitness is null) MeasureEach(genomes, noise, results, cancellation);
        else ScoreEach(genomes, noise, results, cancellation);
    }

    private void MeasureEach(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        for (int i = 0; i < genomes.Length / dimension; i++)
        {
            var protocol = new Protocol(job.Shape, genomes.Slice(i * dimension, dimension).ToArray());
            LaneStatistics.Sample(job.Apparatus, protocol, job.Plan, noise, results[(i * SampleSums.Width)..], cancellation);
        }
    }

    private void ScoreEach(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        int count = genomes.Length / dimension;
        int[][] widths = new int[count][];
        for (int i = 0; i < count; i++) widths[i] = SilentUnits.WidthsWithout(job.Shape, genomes.Slice(i * dimension, dimension));

        for (int first = 0, size; first < count; first += size)
        {
            size = 1;
            while (size < Batch && first + size < count && widths[first + size].SequenceEqual(widths[first])) size++;
            ReadOnlySpan<double> batch = genomes.Slice(first * dimension, size * dimension);
            ScoreBatch(batch, widths[first], noise, results[(first * Tally.Width)..], cancellation);
        }
    }

    private void ScoreBatch(ReadOnlySpan<double> genomes, int[] widths, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        using var engine = Engine.Create(job.Apparatus, SilentUnits.Narrowed(job.Shape, widths), noise);
        var ensembles = new Ensemble[genomes.Length / dimension];
        for (int i = 0; i < ensembles.Length; i++)
            ensembles[i] = engine.Start(SilentUnits.Narrowed(job.Shape, widths, genomes.Slice(i * dimension, dimension)));
        engine.Run(ensembles, job.Plan.BurnIn, tally: false, cancellation);
        engine.Run(ensembles, job.Plan.Intervals, tally: true, cancellation);
        for (int i = 0; i < ensembles.Length; i++) Score(ensembles[i], genomes[(i * dimension)..]).Write(results, i);
    }

    private Tally Score(Ensemble ensemble, ReadOnlySpan<double> genome)
    {
        double cost = ensemble.Clock * Ensemble.Lanes;
        var diverged = new Tally(double.NaN, double.NaN, double.NaN, cost);
        if (ensemble.Diverged) return diverged;

        // The two halves of the lanes are independent, so their difference shows the noise.
        var first = Moments.Mean(ensemble, firstLane: 0, Half, job.Plan.Intervals);
        var second = Moments.Mean(ensemble, firstLane: Half, Half, job.Plan.Intervals);
        double power = (Power(first) + Power(second)) / 2;
        double contrast = (Power(first) - Power(second)) / 2;
        double meanSquareX = (first.XX + second.XX) / 2;
        if (wandering.HidesEscape(genome, meanSquareX)) return diverged;

        double score = PowerScore.Of(power, wandering.SteadyMeanSquare(genome, meanSquareX), job.Excursion);
        return new Tally(score, power, contrast, cost);
    }

    private double Power(Moments means) => job.Fitness == Fitness.Work ? means.Work / job.Apparatus.Interval : heat.Power(means);
}
