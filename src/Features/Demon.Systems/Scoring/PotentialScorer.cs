using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

/// <summary>Scores genomes on a worker, many on the same noise.</summary>
internal sealed class PotentialScorer(PotentialJob job, int? bits = null) : IEvaluator
{
    // So many genomes may share one pass of noise, and their schedules may have so many steps together.
    private const int MostInBatch = 32;
    private const int MostStepsInBatch = 200_000;

    // A genome for which the step is too coarse is scored again, with so many times more steps.
    private static readonly int[] Refinements = [1, 4];

    private readonly Dynamics dynamics = new(job.Task, bits, checksStep: true);
    private readonly int dimension = job.Shape.ParameterCount;

    public IStartRegions Regions => new ControlRegions();

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        int size = Math.Clamp(MostStepsInBatch / job.Task.Steps, 1, MostInBatch);
        double[] all = genomes.ToArray();
        List<int> waiting = [.. Enumerable.Range(0, genomes.Length / dimension)];
        foreach (int refinement in Refinements)
        {
            TimeGrid grid = job.Grid.Refined(refinement);
            List<int> untrusted = [];
            foreach (int[] places in waiting.Chunk(size))
            {
                double[] some = [.. places.SelectMany(place => new ArraySegment<double>(all, place * dimension, dimension))];
                using Sampler sampler = job.Task.Kind.SamplerOfSearch(noise, dynamics, grid);
                using var batch = TrajectoryBatch.Create(dynamics, job.Shape, grid, some, sampler, cancellation);
                var sums = new ScoreSums[batch.Count];
                job.Task.Kind.Score(job, batch, sums);
                for (int i = 0; i < places.Length; i++)
                {
                    sums[i].ToTally(job).Write(results, places[i]);
                    if (sums[i].NeedsFinerStep) untrusted.Add(places[i]);
                }
            }

            waiting = untrusted;
        }
    }
}
