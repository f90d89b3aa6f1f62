using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>A user's objective as workloads and their evaluators. A segment is one sample, or in the validation two.</summary>
internal sealed class SampledObjective(IObjective objective)
{
    private readonly int dimension = objective.Dimension;
    private readonly ObjectiveOutputs outputs = new(objective);

    /// <summary>Gives the rows of <see cref="ObjectiveOutputs.Sample"/>.</summary>
    public delegate double[] Sampler(ReadOnlySpan<double> genomes, ulong noise, CancellationToken cancellation);

    public int Dimension => dimension;

    public IReadOnlyList<Constraint> Constraints => outputs.Constraints;

    /// <inheritdoc cref="ObjectiveOutputs.SharesWork"/>
    public bool SharesWork => outputs.SharesWork;

    public string Name =>
        $"{objective.GetType()} of {dimension} parameters{(Constraints.Count > 0 ? $" and {Constraints.Count} constraints" : "")}";

    public Workload Probing => new($"probes: {Name}", Segments: 1, Width: 1);

    /// <summary>See <see cref="ObjectiveCalls"/>.</summary>
    public Workload Calls => new($"calls: {Name}", Segments: 1, outputs.Width);

    public Workload Scoring(int samples) =>
        new($"scores: {Name}", samples, Tally.WidthWith(Constraints.Count)) { Constraints = Constraints };

    /// <summary>Pairs give the variance from their differences, which loses no digits to a large mean as a sum of squares would.</summary>
    public Workload Validation(int samples)
    {
        int pairs = (samples + 1) / 2;
        return new Workload($"pairs: {Name}", pairs, Width: 2 * outputs.Width) { Cost = 2L * pairs };
    }

    /// <summary>Reads the two sums of one output.</summary>
    public static (double Mean, double Error) ReadValidation(double[] sums, int pairs) =>
        double.IsFinite(sums[0]) ? (sums[0] / pairs, Math.Sqrt(sums[1] / pairs / (2.0 * pairs))) : (double.NaN, double.NaN);

    public IEvaluator Build(string workload) => Build(workload, outputs.Sample);

    public IEvaluator Build(string workload, Sampler sample)
    {
        if (workload == Calls.Objective) return new CallEvaluator(outputs);
        if (workload == Probing.Objective) return new ObjectiveProbe.Evaluator(outputs);
        if (workload == Scoring(1).Objective) return new ScoreEvaluator(sample, outputs.Width);
        if (workload == Validation(1).Objective) return new PairEvaluator(sample);
        throw new InvalidOperationException($"This worker's objective is {Name}, and the coordinator asks for {workload}.");
    }

    private sealed class CallEvaluator(ObjectiveOutputs outputs) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation) =>
            outputs.Call(genomes[..^2], ObjectiveCalls.NoiseOf(genomes), results, cancellation);
    }

    private sealed class ScoreEvaluator(Sampler sample, int width) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            double[] rows = sample(genomes, noise, cancellation);
            for (int i = 0; i < rows.Length / width; i++)
            {
                ReadOnlySpan<double> row = rows.AsSpan(i * width, width);
                new Tally(row[0], row[0], Contrast: 0, Cost: 1) { Excesses = row[1..].ToArray() }.Write(results, i);
            }
        }
    }

    /// <summary>Gives the mean and the variance of two samples of each output.</summary>
    private sealed class PairEvaluator(Sampler sample) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            double[] first = sample(genomes, noise, cancellation);
            double[] second = sample(genomes, NoiseKey.Derive(noise, 0), cancellation);
            for (int i = 0; i < first.Length; i++)
            {
                double difference = first[i] - second[i];
                results[2 * i] = (first[i] + second[i]) / 2;
                results[2 * i + 1] = difference * difference / 2;
            }
        }
    }
}
