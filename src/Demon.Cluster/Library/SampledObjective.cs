using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>A user's objective as workloads and their evaluators. A segment is one sample, or in the validation two.</summary>
internal sealed class SampledObjective(IObjective objective)
{
    private readonly int dimension = objective.Dimension;

    public int Dimension => dimension;

    public string Name => $"{objective.GetType()} of {dimension} parameters";

    public Workload Probing => new($"probes: {Name}", Segments: 1, Width: 1);

    public Workload Scoring(int samples) => new($"scores: {Name}", samples, Tally.Width);

    /// <summary>Pairs give the variance from their differences, which loses no digits to a large mean as a sum of squares would.</summary>
    public Workload Validation(int samples)
    {
        int pairs = (samples + 1) / 2;
        return new Workload($"pairs: {Name}", pairs, Width: 2) { Cost = 2L * pairs };
    }

    public static (double Mean, double Error) ReadValidation(double[] sums, int pairs) =>
        double.IsFinite(sums[0]) ? (sums[0] / pairs, Math.Sqrt(sums[1] / pairs / (2.0 * pairs))) : (double.NaN, double.NaN);

    public IEvaluator Build(string workload)
    {
        if (workload == Probing.Objective) return new ObjectiveProbe.Evaluator(objective);
        if (workload == Scoring(1).Objective) return new ScoreEvaluator(objective);
        if (workload == Validation(1).Objective) return new PairEvaluator(objective);
        throw new InvalidOperationException($"This worker's objective is {Name}, and the coordinator asks for {workload}.");
    }

    private sealed class ScoreEvaluator(IObjective objective) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            double[] scores = new double[results.Length / Tally.Width];
            objective.ScoreBatch(genomes, noise, scores);
            for (int i = 0; i < scores.Length; i++) new Tally(scores[i], scores[i], Contrast: 0, Cost: 1).Write(results, i);
        }
    }

    /// <summary>Gives the mean and the variance of two samples.</summary>
    private sealed class PairEvaluator(IObjective objective) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            double[] first = new double[results.Length / 2];
            double[] second = new double[first.Length];
            objective.ScoreBatch(genomes, noise, first);
            objective.ScoreBatch(genomes, NoiseKey.Derive(noise, 0), second);
            for (int i = 0; i < first.Length; i++)
            {
                double difference = first[i] - second[i];
                results[2 * i] = (first[i] + second[i]) / 2;
                results[2 * i + 1] = difference * difference / 2;
            }
        }
    }
}
