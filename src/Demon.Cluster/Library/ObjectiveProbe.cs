using Demon.Cluster.Computing;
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

    /// <summary>Each point is followed by the seconds for which the <see cref="Evaluator"/> waits for it, or by 0 for the start.</summary>
    public static Round Of(Workload workload, SearchSpace space, double mutation, double timeLimit)
    {
        List<double[]> points = [[.. space.Start, 0]];
        double reach = mutation;
        for (ulong pair = 0; pair < Pairs; pair++)
        {
            points.Add([.. Displaced(space, pair, reach), timeLimit]);
            points.Add([.. Displaced(space, pair, -reach), timeLimit]);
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

    /// <summary>Gives one score for each point. A search may never come near the others, so only the start must not fail.</summary>
    public sealed class Evaluator(ObjectiveOutputs outputs) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            int length = genomes.Length / results.Length;
            for (int i = 0; i < results.Length; i++)
            {
                double[] point = genomes.Slice(i * length, length - 1).ToArray();
                double patience = genomes[(i + 1) * length - 1];
                results[i] = patience == 0 ? Score(point, noise, cancellation) : ScoreAside(point, noise, patience, cancellation);
            }
        }

        /// <summary>Excesses count too, each with a weight of its own, so that a change in a constraint shows.</summary>
        private double Score(double[] point, ulong noise, CancellationToken cancellation) =>
            outputs.Sample(point, noise, cancellation).Aggregate((sum, excess) => sum / 3 + excess);

        /// <summary>Scores a point on a thread that can be left behind. It gives NaN if that throws, or takes too long.</summary>
        private double ScoreAside(double[] point, ulong noise, double seconds, CancellationToken cancellation)
        {
            // This thread only waits, so it must not be the one that runs into the time limit.
            RunningScore.OfThisThread.Begin(point, genomes: 2, noise);
            using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            CancellationToken token = giveUp.Token;
            Task<double> score =
                Task.Factory.StartNew(() => Score(point, noise, token), token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            Task.WaitAny([score], (int)Math.Min(1000 * seconds, int.MaxValue), cancellation);
            if (score.IsCompletedSuccessfully) return score.Result;
            if (!score.IsCompleted) giveUp.Cancel();
            return double.NaN;
        }
    }
}
