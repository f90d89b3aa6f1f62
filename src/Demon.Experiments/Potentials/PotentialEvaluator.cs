using System.Runtime.CompilerServices;
using Demon.Evolution.Rounds;
using Demon.Physics.Kernel;
using Demon.Physics.Potentials;
using Demon.Physics.Potentials.Kernel;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Potentials;

/// <summary>What a worker runs for a potential: the scores of genomes, or the measurement of one.</summary>
internal sealed class PotentialEvaluator(PotentialJob job, int? bits = null) : IEvaluator
{
    private const int Lanes = Ensemble.Lanes;

    // Genomes that share one pass of noise, and the steps that their schedules may have together.
    private const int MostInBatch = 32;
    private const int MostStepsInBatch = 200_000;

    private readonly Dynamics dynamics = new(job.Task, bits);
    private readonly int dimension = job.Shape.ParameterCount;

    /// <summary>A small round that takes the kernel through all its kinds of arithmetic. A worker must match it to the bit.</summary>
    public static Round Probe
    {
        get
        {
            const string Energy = "k*x^2/2 + sin(x)*cos(k) + tanh(x) + log(1 + exp(x))/sqrt(2 + abs(x))";
            var task = new PotentialTask(Energy, [new Control("k", 1, 2, 0.5, 3)])
            {
                Timed = true,
                Duration = 1,
                Steps = 8,
                Delay = 0.5,
                PositionNoise = 0.1,
            };
            var shape =
                ControlShape.Feedback(task, knots: 1, [new Signal(SignalKind.Position)], new NetworkShape([], []) { LinearPath = true });
            var job = new PotentialJob(task, shape, new TimeGrid(2, 0), new SamplingPlan(1, 1, 0, task.Steps));
            return new Round(job.ToWorkload(), [1.5, 0.25], Dimension: 2, Key: 1);
        }
    }

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        int count = genomes.Length / dimension;
        if (job.FineGrid is { } fine)
        {
            results.Clear();
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<double> genome = genomes.Slice(i * dimension, dimension);
                Measure(genome, fine, noise, new Sample(results[(2 * i * Sample.Width)..]), cancellation);
                Measure(genome, job.Grid, NoiseKey.Mix(noise), new Sample(results[((2 * i + 1) * Sample.Width)..]), cancellation);
            }

            return;
        }

        int size = Math.Clamp(MostStepsInBatch / job.Task.Steps, 1, MostInBatch);
        for (int first = 0; first < count; first += size)
        {
            ReadOnlySpan<double> some = genomes.Slice(first * dimension, Math.Min(size, count - first) * dimension);

            // In a steady state an opposite noise gives the same mean squares, so only timed tasks gain from pairs.
            using NoiseRows rows = job.Aim.Failure
                ? new WidenedNoise(noise, dynamics, job.Grid.Length(job.Task))
                : new NoiseRows(noise, dynamics.Bits, paired: job.Task.Timed);
            using var batch = Batch.Create(dynamics, job.Shape, job.Grid, some, rows, cancellation);
            Halves[] scores = job.Task.Timed ? ScoreTimed(batch, rows as WidenedNoise) : ScoreSteady(batch);
            for (int i = 0; i < scores.Length; i++) scores[i].ToTally(job.Plan).Write(results, first + i);
        }
    }

    private void Measure(ReadOnlySpan<double> genome, TimeGrid grid, ulong noise, Sample sample, CancellationToken cancellation)
    {
        using var rows = new NoiseRows(noise, dynamics.Bits, paired: false);
        using var batch = Batch.Create(dynamics, job.Shape, grid, genome, rows, cancellation);
        for (long group = 0; group < job.Plan.Groups; group++)
        {
            if (job.Task.Timed) sample.AddTimed(batch, job.Task, job.FreeEnergyChange);
            else sample.AddSteady(new SteadyRun(batch, job.Task, grid, job.Plan.BurnIn, job.Plan.Intervals));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Halves[] ScoreTimed(Batch batch, WidenedNoise? widened)
    {
        Span<double> weights = stackalloc double[Lanes];
        var scores = new Halves[batch.Count];
        for (long group = 0; group < job.Plan.Groups; group++)
        {
            batch.Start();
            batch.Advance(job.Task.Steps);
            batch.Finish(job.Softness);
            widened?.Weights(weights);
            for (int i = 0; i < scores.Length; i++)
            {
                Span<float> work = batch.Row(i, StateRow.Work);
                Span<float> margins = batch.Row(i, StateRow.Margin);
                Span<float> softFailures = batch.Row(i, StateRow.SoftFailure);
                for (int lane = 0; lane < Lanes; lane++)
                {
                    double cost = softFailures[lane] + job.Aim.WorkPrice * work[lane];
                    if (batch.HasEscaped(i, lane)) scores[i].Add(lane, double.NaN, double.NaN);
                    else if (widened is null) scores[i].Add(lane, -work[lane], work[lane]);
                    else scores[i].Add(lane, -weights[lane] * cost, margins[lane] > 0 ? 0 : weights[lane]);
                }
            }
        }

        return scores;
    }

    private Halves[] ScoreSteady(Batch batch)
    {
        var run = new SteadyRun(batch, job.Task, job.Grid, job.Plan.BurnIn, job.Plan.Intervals);
        var scores = new Halves[batch.Count];
        for (int i = 0; i < scores.Length; i++)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                // The heat that the bath gives has far less noise than the work, and in a steady state the two are equal.
                double power = job.Task.Overdamped ? -run.WorkRate(i, lane) : 1 - run.SquaredVelocity(i, lane);
                if (run.HasEscaped(i, lane)) power = double.NaN;
                scores[i].Add(lane, power, power);
            }
        }

        return scores;
    }

    /// <summary>Sums over the even and the odd lanes. Both trajectories of a pair are in one half, so the halves are independent.</summary>
    private struct Halves
    {
        private double even;
        private double odd;
        private double shown;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int lane, double score, double value)
        {
            if (lane % 2 == 0) even += score;
            else odd += score;
            shown += value;
        }

        public readonly Tally ToTally(SamplingPlan plan)
        {
            double count = plan.Groups * Lanes;
            return new Tally((even + odd) / count, shown / count, (even - odd) / count, plan.Events / plan.Segments);
        }
    }
}
