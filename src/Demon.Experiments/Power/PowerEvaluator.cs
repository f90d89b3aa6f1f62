using System.Runtime.CompilerServices;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Kernel;
using Demon.Physics.Protocols;
using Demon.Physics.Statistics;
using Demon.Physics.Theory;

namespace Demon.Experiments.Power;

/// <summary>Power as an objective: what a worker runs for the demon.</summary>
internal sealed class PowerEvaluator(PowerJob job) : IEvaluator
{
    // Genomes that share one pass of noise. More would save little, and their state would leave the cache.
    private const int Batch = 32;

    // At ⟨x²⟩ = excursion², the score loses this share of what the power lacks of 1: a price that keeps its meaning at any Q.
    private const double DriftPenalty = 0.01;

    private const int Half = Ensemble.Lanes / 2;

    private readonly Propagator step = Propagator.Of(job.Apparatus);
    private readonly int dimension = job.Shape.ParameterCount;

    /// <summary>A small round that takes the kernel through all its kinds of arithmetic. A worker must match it to the bit.</summary>
    public static Round Probe
    {
        get
        {
            var apparatus = new Apparatus { Delay = 0.5, PositionNoise = 0.01, VelocityNoise = 0.02, Travel = 2 };
            var shape = new NetworkShape([Input.X, Input.V, Input.Trap], [3, 4]) { Bias = true, LayerNorm = true, LinearPath = true };
            double[] genome = [.. Enumerable.Range(0, shape.ParameterCount).Select(i => (i * 7 % 11 - 5) / 20.0)];
            return new Round(new PowerJob(apparatus, shape, new(1, 8, 32), Fitness.Heat, 0.5).ToWorkload(), genome, genome.Length, Key: 1);
        }
    }

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        int count = genomes.Length / dimension;
        if (job.Fitness is null)
        {
            for (int i = 0; i < count; i++)
            {
                var protocol = new Protocol(job.Shape, genomes.Slice(i * dimension, dimension).ToArray());
                LaneStatistics.Sample(job.Apparatus, protocol, job.Plan, noise, results[(i * LaneStatistics.Width)..], cancellation);
            }

            return;
        }

        for (int first = 0; first < count; first += Batch)
        {
            using var engine = Engine.Create(job.Apparatus, job.Shape, noise);
            var ensembles = new Ensemble[Math.Min(Batch, count - first)];
            for (int i = 0; i < ensembles.Length; i++) ensembles[i] = engine.Start(genomes.Slice((first + i) * dimension, dimension));
            engine.Run(ensembles, job.Plan.BurnIn, tally: false, cancellation);
            engine.Run(ensembles, job.Plan.Intervals, tally: true, cancellation);
            for (int i = 0; i < ensembles.Length; i++) Score(ensembles[i]).Write(results, first + i);
        }
    }

    private Tally Score(Ensemble ensemble)
    {
        double cost = ensemble.Clock * Ensemble.Lanes;
        if (ensemble.Diverged) return new Tally(double.NaN, double.NaN, double.NaN, cost);
        double first = Power(ensemble, 0), second = Power(ensemble, Half), power = (first + second) / 2;
        double spread = (Mean(ensemble, Moment.XX, 0) + Mean(ensemble, Moment.XX, Half)) / 2 / (job.Excursion * job.Excursion);
        return new Tally(power - DriftPenalty * spread * Math.Abs(1 - power), power, (first - second) / 2, cost);
    }

    private double Power(Ensemble ensemble, int lane) => (job.Fitness == Fitness.Work
        ? Mean(ensemble, Moment.Work, lane)
        : step.Heat(
            Mean(ensemble, Moment.YY, lane), Mean(ensemble, Moment.YV, lane), Mean(ensemble, Moment.VV, lane))) / job.Apparatus.Interval;

    /// <summary>The mean over the events of half the lanes, from this one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Mean(Ensemble ensemble, Moment moment, int lane)
    {
        double total = 0;
        foreach (double sum in ensemble.Sum(moment).Slice(lane, Half)) total += sum;
        return total / (Half * job.Plan.Intervals);
    }
}
