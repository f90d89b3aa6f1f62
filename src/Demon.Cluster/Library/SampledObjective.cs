using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>A user's objective as workloads and their evaluators. A segment is one sample, or in the validation two.</summary>
internal sealed class SampledObjective(IObjective objective)
{
    private readonly int dimension = objective.Dimension;

    public int Dimension => dimension;

    public string Name => $"{objective.GetType()} of {dimension} parameters";

    public Workload Scoring(int samples) => new($"scores: {Name}", samples, Tally.Width);

    /// <summary>Pairs give the variance from their differences, which loses no digits to a large mean as a sum of squares would.</summary>
    public Workload Validation(int samples) => new($"pairs: {Name}", (samples + 1) / 2, 2);

    public static (double Mean, double Error) ReadValidation(double[] sums, int pairs) =>
        double.IsFinite(sums[0]) ? (sums[0] / pairs, Math.Sqrt(sums[1] / pairs / (2.0 * pairs))) : (double.NaN, double.NaN);

    public IEvaluator Build(string workload) =>
        workload == Scoring(1).Objective ? new Evaluator(objective, dimension, pairs: false)
        : workload == Validation(1).Objective ? new Evaluator(objective, dimension, pairs: true)
        : throw new InvalidOperationException($"This worker's objective is {Name}, and the coordinator asks for {workload}.");

    private sealed class Evaluator(IObjective objective, int dimension, bool pairs) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            for (int i = 0; i < genomes.Length / dimension; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                ReadOnlySpan<double> genome = genomes.Slice(i * dimension, dimension);
                double score = objective.Score(genome, noise);
                if (pairs)
                {
                    double twin = objective.Score(genome, NoiseKey.Derive(noise, 0));
                    (results[2 * i], results[2 * i + 1]) = ((score + twin) / 2, (score - twin) * (score - twin) / 2);
                }
                else
                {
                    new Tally(score, score, Contrast: 0, Cost: 1).Write(results, i);
                }
            }
        }
    }
}
