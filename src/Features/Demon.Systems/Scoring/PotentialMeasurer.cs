using Demon.Evolution.Rounds;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Means;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

/// <summary>Measures genomes on a worker. Each gets a <see cref="Sample"/> on the fine grid, and then one on that of the search.</summary>
internal sealed class PotentialMeasurer(PotentialJob job, TimeGrid fine, int? bits) : IEvaluator
{
    private readonly Dynamics dynamics = new(ColumnsOf(new TaskFormulas(job.Task), job.FreeEnergyChange), job.Shape, bits);

    public static Columns ColumnsOf(TaskFormulas formulas, double? freeEnergyChange) =>
        new(formulas.Quantities, [.. formulas.All, .. formulas.Task.Kind.Reported(formulas, freeEnergyChange).OfType<Term>()]);

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        results.Clear();
        double[] values = new double[dynamics.Columns.Count * Ensemble.Lanes];
        for (int dimension = job.Shape.ParameterCount; !genomes.IsEmpty; genomes = genomes[dimension..])
        {
            foreach ((TimeGrid grid, ulong key) in new[] { (fine, noise), (job.Grid, NoiseKey.Mix(noise)) })
            {
                using var sampler = new Sampler(key, dynamics.Bits);
                using var batch = TrajectoryBatch.Create(dynamics, grid, genomes[..dimension], sampler, cancellation);
                for (long group = 0; group < job.Plan.Groups; group++)
                {
                    job.Task.Kind.Run(batch, job.Plan, values);
                    Sample.Add(dynamics.Columns, values, results);
                }

                results = results[Sample.WidthOf(dynamics.Columns)..];
            }
        }
    }
}
