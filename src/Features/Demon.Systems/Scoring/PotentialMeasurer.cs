using Demon.Evolution.Rounds;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

/// <summary>Measures genomes on a worker. Each gets a <see cref="Sample"/> on the fine grid, and then one on that of the search.</summary>
internal sealed class PotentialMeasurer(PotentialJob job, TimeGrid fine, int? bits) : IEvaluator
{
    private readonly Dynamics dynamics = new(job.Task, bits);

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        results.Clear();
        for (int dimension = job.Shape.ParameterCount; !genomes.IsEmpty; genomes = genomes[dimension..])
        {
            foreach ((TimeGrid grid, ulong key) in new[] { (fine, noise), (job.Grid, NoiseKey.Mix(noise)) })
            {
                using var sampler = new Sampler(key, dynamics.Bits);
                using var batch = TrajectoryBatch.Create(dynamics, job.Shape, grid, genomes[..dimension], sampler, cancellation);
                for (long group = 0; group < job.Plan.Groups; group++) job.Task.Kind.Measure(job, batch, new Sample(results));
                results = results[Sample.Width..];
            }
        }
    }
}
