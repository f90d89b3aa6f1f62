using System.Globalization;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Experiments.Scenarios;

namespace Demon.Benchmarks.Cluster.Imitation;

/// <summary>
/// A problem with the parameters, segments and levels of a real one, whose objective takes next to no time. Its text is the cost of one
/// cell, from which an <see cref="ImitationWorker"/> knows how long to wait.
/// </summary>
internal sealed class ImitationProblem(IProblem real) : IProblem
{
    public SearchSpace Space { get; } = real.Space;

    public int MaxLevel => real.MaxLevel;

    public int MinLevel => real.MinLevel;

    public static long CellCost(string objective) => long.Parse(objective, CultureInfo.InvariantCulture);

    public static IEvaluator BuildEvaluator(string objective) => new Evaluator(CellCost(objective));

    public Workload Scoring(int level) => Imitate(real.Scoring(level));

    public Workload Selection(int level) => Imitate(real.Selection(level));

    public Workload Validation(double[] champion) => Imitate(real.Validation(Space.Start)) with { Width = Tally.Width };

    public IStartRegions? Regions => real.Regions;

    private static Workload Imitate(Workload workload) =>
        workload with { Objective = (workload.Cost / workload.Segments).ToString(CultureInfo.InvariantCulture) };

    /// <summary>Noisy ripples in the first few parameters, so that starts end on different heights.</summary>
    private sealed class Evaluator(long cellCost) : IEvaluator
    {
        private const int Counted = 4;

        // Only the position preset is imitated with a budget.
        private static readonly Lazy<IStartRegions> Position = new(() => Experiment.Load("position").Problem().Regions!);

        public IStartRegions Regions => Position.Value;

        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            int count = results.Length / Tally.Width;
            int dimension = genomes.Length / count;
            for (int i = 0; i < count; i++)
            {
                double score = 1e-3 * NoiseKey.Mix(noise + (ulong)BitConverter.DoubleToInt64Bits(genomes[i * dimension])) / ulong.MaxValue;
                foreach (double gene in genomes.Slice(i * dimension, Math.Min(Counted, dimension)))
                {
                    double ripple = gene - Math.Round(gene);
                    score -= ripple * ripple + 0.1 * (gene - 3) * (gene - 3);
                }

                new Tally(score, score, Contrast: 0, cellCost).Write(results, i);
            }
        }
    }
}
