using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies;

namespace Demon.Cluster.Tests.Support;

/// <summary>A noisy bowl with its top at (1, 1, …). The noise spans many magnitudes, so a sum in another order has other bits.</summary>
internal sealed class Bowl(int dimension, Action? beforeEachCall = null) : IEvaluator, IProblem
{
    public static Round Probe => RoundOf(genomes: 2, dimension: 3, segments: 2);

    public SearchSpace Space => new(new double[dimension], [.. Enumerable.Repeat(1.0, dimension)]);

    public int MaxLevel => 0;

    public static IEvaluator Parse(string objective) => Parse(objective, null);

    public static IEvaluator Parse(string objective, Action? beforeEachCall) => new Bowl(int.Parse(objective, null), beforeEachCall);

    public static Round RoundOf(int genomes, int dimension, int segments, int padding = 0) => new(
        new Workload($"{dimension}".PadRight(padding), segments, Tally.Width),
        [.. Enumerable.Range(0, genomes * dimension).Select(i => Math.Sin(i))], dimension, Key: 7);

    /// <summary>The first generation of a search, as a recipe.</summary>
    public static Round SeededRoundOf(int genomes, int dimension, int segments, ulong seed = 1)
    {
        var search = new StagedSearch(new Bowl(dimension).Space, new SearchSettings { Population = genomes, Seed = seed });
        return new Round(new Workload($"{dimension}", segments, Tally.Width), SeededPopulation.Of(search), Key: 7);
    }

    public static long[] Bits(IEnumerable<double> numbers) => [.. numbers.Select(BitConverter.DoubleToInt64Bits)];

    public static long[] Expected(Round round) => Bits(round.Evaluate(Parse(round.Workload.Objective)));

    /// <summary>Runs a training on the calling thread, with no actor.</summary>
    public static TrainingOutcome Finish(Training training)
    {
        while (training.Ask() is { } round) training.Tell(round.Evaluate(Parse(round.Workload.Objective)));
        return training.Outcome!;
    }

    public Workload Scoring(int level) => new($"{dimension}", 3, Tally.Width);

    public Workload Selection(int level) => new($"{dimension}", 5, Tally.Width);

    public Workload Validation(double[] champion) => new($"{dimension}", 11, Tally.Width);

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        beforeEachCall?.Invoke();
        for (int i = 0; i < genomes.Length / dimension; i++)
        {
            double score = Math.ScaleB(noise >> 11, -55 - (int)(noise % 30));
            foreach (double gene in genomes.Slice(i * dimension, dimension)) score -= (gene - 1) * (gene - 1);
            new Tally(score, score, 0, 1).Write(results, i);
        }
    }
}
