using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

/// <summary>Scores genomes on a worker, many on the same noise.</summary>
internal sealed class PotentialScorer : IEvaluator
{
    private const int Lanes = Ensemble.Lanes;

    // So many genomes may share one pass of noise, and their schedules may have so many steps together.
    private const int MostInBatch = 64;
    private const int MostStepsInBatch = 200_000;

    // A genome for which the step is too coarse is scored again, with so many times more steps.
    private static readonly int[] Refinements = [1, 4];

    private readonly PotentialJob job;
    private readonly ScoreFormulas formulas;
    private readonly Dynamics dynamics;

    public PotentialScorer(PotentialJob job, int? bits = null)
    {
        this.job = job;
        formulas = new ScoreFormulas(job.Task, job.Softness);
        dynamics = new Dynamics(formulas.Columns, job.Shape, bits);
    }

    public IStartRegions Regions => new ControlRegions();

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        int dimension = job.Shape.ParameterCount;
        int size = Math.Clamp(MostStepsInBatch / job.Task.Steps, 1, MostInBatch);
        double[] all = genomes.ToArray();
        List<int> waiting = [.. Enumerable.Range(0, genomes.Length / dimension)];
        foreach (int refinement in Refinements)
        {
            List<int> untrusted = [];
            foreach (int[] places in waiting.Chunk(size))
            {
                double[] some = [.. places.SelectMany(place => new ArraySegment<double>(all, place * dimension, dimension))];
                (double[] sums, double[] weights) = WeightedSums(some, job.Grid.Refined(refinement), noise, cancellation);
                for (int i = 0; i < places.Length; i++)
                {
                    if (Write(sums, weights, i, results, places[i])) untrusted.Add(places[i]);
                }
            }

            waiting = untrusted;
        }
    }

    [MethodImpl(Compile.Loop)]
    private static void AddWeighted(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, Span<double> sums)
    {
        ReadOnlySpan<Vector<double>> factors = MemoryMarshal.Cast<double, Vector<double>>(weights);
        ReadOnlySpan<Vector<double>> rows = MemoryMarshal.Cast<double, Vector<double>>(values);
        Span<Vector<double>> totals = MemoryMarshal.Cast<double, Vector<double>>(sums);
        for (int i = 0; i < totals.Length; i++) totals[i] += factors[i & (Lanes / Vector<double>.Count - 1)] * rows[i];
    }

    /// <summary>Both trajectories of a pair are in even lanes or in odd ones, so these two sums are independent.</summary>
    [MethodImpl(Compile.Loop)]
    private static (double Even, double Odd) Halves(ReadOnlySpan<double> row)
    {
        (double even, double odd) = (0, 0);
        for (int lane = 0; lane < Lanes; lane += 2) (even, odd) = (even + row[lane], odd + row[lane + 1]);
        return (even, odd);
    }

    /// <summary>Each lane has its own sum of each column of each genome, and of the weights.</summary>
    [MethodImpl(Compile.Loop)]
    private (double[] Sums, double[] Weights) WeightedSums(double[] genomes, TimeGrid grid, ulong noise, CancellationToken cancellation)
    {
        using Sampler sampler = job.Task.Kind.SamplerOfSearch(noise, dynamics, job, grid);
        using var batch = TrajectoryBatch.Create(dynamics, grid, genomes, sampler, cancellation);
        double[] values = new double[batch.Count * formulas.Columns.Count * Lanes];
        double[] sums = new double[values.Length];
        double[] totals = new double[Lanes];
        Span<double> weights = stackalloc double[Lanes];
        for (long group = 0; group < job.Plan.Groups; group++)
        {
            job.Task.Kind.Run(batch, job.Plan, values);
            sampler.Weights(weights);
            AddWeighted(values, weights, sums);
            for (int lane = 0; lane < Lanes; lane++) totals[lane] += weights[lane];
        }

        return (sums, totals);
    }

    private bool Write(double[] sums, double[] weights, int protocol, Span<double> results, int genome)
    {
        int columns = formulas.Columns.Count;
        (double evenWeight, double oddWeight) = Halves(weights);
        (double Even, double Odd)[] own = [.. Enumerable.Range(protocol * columns, columns)
            .Select(row => Halves(sums.AsSpan(row * Lanes)))];
        return formulas.Write(
            Array.ConvertAll(own, sum => (sum.Even + sum.Odd) / (evenWeight + oddWeight)),
            Array.ConvertAll(own, sum => sum.Even / evenWeight),
            Array.ConvertAll(own, sum => sum.Odd / oddWeight),
            job.Plan.Events / job.Plan.Segments,
            results,
            genome);
    }
}
