using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>
/// The genomes by whose scores checkpoints and workers know an objective: the start, and pairs of opposite points ever further from it.
/// The start alone would not do, since many models are 0 there whatever their constants. The points are part of the stored format.
/// </summary>
internal static class ObjectiveProbe
{
    public const int Points = 1 + 2 * Pairs;

    private const int Pairs = 4;

    // Each pair may lie this many times as far from the start as the one before it.
    private const double Growth = 3;

    /// <summary>Each point is followed by a number that tells the <see cref="Evaluator"/> whether it is the start.</summary>
    public static Round Of(Workload workload, SearchSpace space, double mutation)
    {
        List<double[]> points = [[.. space.Start, 1]];
        double reach = mutation;
        for (ulong pair = 0; pair < Pairs; pair++)
        {
            points.Add([.. Displaced(space, pair, reach), 0]);
            points.Add([.. Displaced(space, pair, -reach), 0]);
            reach *= Growth;
        }

        return Round.Of(workload, points, key: 0);
    }

    private static IEnumerable<double> Displaced(SearchSpace space, ulong key, double reach) => space.Start.Select((start, i) =>
    {
        double share = 2 * NoiseKey.Uniform(NoiseKey.Derive(key, (ulong)i)) - 1;
        double value = start + share * reach * space.Scales[i];
        return space.Nearest(i, space.Bounds?.Fold(i, value) ?? value);
    });

    /// <summary>Gives one score for each point. A search may never come near the others, so only the start must not throw.</summary>
    public sealed class Evaluator(ObjectiveOutputs outputs) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            int length = genomes.Length / results.Length;
            for (int i = 0; i < results.Length; i++)
            {
                ReadOnlySpan<double> point = genomes.Slice(i * length, length);
                bool isStart = point[^1] == 1;
                try
                {
                    // Excesses count too, each with a weight of its own, so that a change in a constraint shows.
                    results[i] = outputs.Sample(point[..^1], noise).Aggregate((sum, excess) => sum / 3 + excess);
                }
                catch (Exception) when (!isStart)
                {
                    results[i] = double.NaN;
                }
            }
        }
    }
}
