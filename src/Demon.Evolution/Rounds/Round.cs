namespace Demon.Evolution.Rounds;

/// <summary>What to compute for each genome of a round.</summary>
/// <param name="Objective">All that a worker needs to build the <see cref="IEvaluator"/>. It may be long.</param>
/// <param name="Segments">Independent pieces, each with its own noise. Their number never depends on who computes them.</param>
/// <param name="Width">Numbers in the result of one genome on one segment.</param>
internal sealed record Workload(string Objective, int Segments, int Width)
{
    /// <summary>The most that one genome can cost on all segments, in the unit of <see cref="Tally.Cost"/>. Budgets plan with it.</summary>
    public long Cost { get; init; } = Segments;
}

/// <summary>
/// Genomes, one after another, to evaluate on common noise. The answer holds <see cref="Workload.Width"/> numbers for each genome:
/// its results on segments 0, 1, 2 …, added to zero in that order.
/// </summary>
internal sealed record Round(Workload Workload, double[] Genomes, int Dimension, ulong Key)
{
    public int Count => Genomes.Length / Dimension;

    public static Round Of(Workload workload, IReadOnlyList<double[]> genomes, ulong key) =>
        new(workload, [.. genomes.SelectMany(genome => genome)], genomes[0].Length, key);

    public ReadOnlySpan<double> Genome(int index) => Genomes.AsSpan(index * Dimension, Dimension);

    /// <summary>The answer by definition, computed on the calling thread.</summary>
    public double[] Evaluate(IEvaluator evaluator, CancellationToken cancellation = default)
    {
        double[] sums = new double[Count * Workload.Width];
        double[] results = new double[sums.Length];
        for (int segment = 0; segment < Workload.Segments; segment++)
        {
            evaluator.Evaluate(Genomes, NoiseKey.Derive(Key, (ulong)segment), results, cancellation);
            for (int i = 0; i < sums.Length; i++) sums[i] += results[i];
        }

        return sums;
    }
}
