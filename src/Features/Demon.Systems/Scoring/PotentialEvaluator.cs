using System.Runtime.CompilerServices;
using Demon.Evolution.Rounds;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

/// <summary>What a worker runs for a potential: the scores of genomes, or the measurement of one.</summary>
internal sealed class PotentialEvaluator(PotentialJob job, int? bits = null) : IEvaluator
{
    private const int Lanes = Ensemble.Lanes;

    // Genomes that share one pass of noise, and the steps that their schedules may have together.
    private const int MostInBatch = 32;
    private const int MostStepsInBatch = 200_000;

    // A genome for which the step is too coarse is scored again, with so many times more steps.
    private static readonly int[] Refinements = [1, 4];

    private readonly Dynamics dynamics = new(job.Task, bits, checksStep: job.FineGrid is null);
    private readonly int dimension = job.Shape.ParameterCount;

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
        double[] all = genomes.ToArray();
        List<int> waiting = [.. Enumerable.Range(0, count)];
        foreach (int refinement in Refinements)
        {
            List<int> untrusted = [];
            foreach (int[] places in waiting.Chunk(size))
            {
                double[] some = [.. places.SelectMany(place => new ArraySegment<double>(all, place * dimension, dimension))];
                ScoreSums[] sums = Score(some, job.Grid.Refined(refinement), noise, cancellation);
                for (int i = 0; i < places.Length; i++)
                {
                    sums[i].ToTally(job).Write(results, places[i]);
                    if (sums[i].NeedsFinerStep) untrusted.Add(places[i]);
                }
            }

            waiting = untrusted;
        }
    }

    private ScoreSums[] Score(double[] genomes, TimeGrid grid, ulong noise, CancellationToken cancellation)
    {
        // In a steady state an opposite noise gives the same mean squares, so only timed tasks gain from pairs.
        using NoiseRows rows = job.Aim.Failure
            ? new WidenedNoise(noise, dynamics, grid.Length(job.Task))
            : new NoiseRows(noise, dynamics.Bits, paired: job.Task.Timed);
        using var batch = Batch.Create(dynamics, job.Shape, grid, genomes, rows, cancellation);
        return job.Task.Timed ? ScoreTimed(batch, rows as WidenedNoise) : ScoreSteady(batch, grid);
    }

    private void Measure(ReadOnlySpan<double> genome, TimeGrid grid, ulong noise, Sample sample, CancellationToken cancellation)
    {
        using var rows = new NoiseRows(noise, dynamics.Bits, paired: false);
        using var batch = Batch.Create(dynamics, job.Shape, grid, genome, rows, cancellation);
        for (long group = 0; group < job.Plan.Groups; group++)
        {
            if (job.Task.Timed) sample.AddTimed(batch, job.Task, job.FreeEnergyChange, job.Aim.WorkPrice);
            else sample.AddSteady(new SteadyRun(batch, job.Task, grid, job.Plan.BurnIn, job.Plan.Intervals));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ScoreSums[] ScoreTimed(Batch batch, WidenedNoise? widened)
    {
        Span<double> weights = stackalloc double[Lanes];
        weights.Fill(1);
        var scores = new ScoreSums[batch.Count];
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
                Span<float> stepErrors = batch.Row(i, StateRow.StepError);
                for (int lane = 0; lane < Lanes; lane++)
                {
                    double cost = widened is null ? work[lane] : softFailures[lane] + job.Aim.WorkPrice * work[lane];
                    double value = widened is null ? work[lane] : margins[lane] > 0 ? 0 : 1;
                    if (batch.HasEscaped(i, lane)) cost = double.NaN;
                    scores[i].Add(lane, weights[lane], -cost, value, work[lane], stepErrors[lane]);
                }
            }
        }

        return scores;
    }

    private ScoreSums[] ScoreSteady(Batch batch, TimeGrid grid)
    {
        var run = new SteadyRun(batch, job.Task, grid, job.Plan.BurnIn, job.Plan.Intervals);
        var scores = new ScoreSums[batch.Count];
        for (int i = 0; i < scores.Length; i++)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                // The heat that the bath gives has far less noise than the work, and in a steady state the two are equal.
                double power = job.Task.Overdamped ? -run.WorkRate(i, lane) : 1 - run.SquaredVelocity(i, lane);
                if (run.HasEscaped(i, lane)) power = double.NaN;
                scores[i].Add(lane, weight: 1, power, power, run.WorkRate(i, lane), run.StepErrorRate(i, lane));
            }
        }

        return scores;
    }
}
