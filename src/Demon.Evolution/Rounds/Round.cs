namespace Demon.Evolution.Rounds;

/// <summary>What to compute for each genome of a round.</summary>
/// <param name="Objective">All that a worker needs to build the <see cref="IEvaluator"/>. It may be long.</param>
/// <param name="Segments">Independent pieces, each with its own noise. Their number never depends on who computes them.</param>
/// <param name="Width">Numbers in the result of one genome on one segment.</param>
internal sealed record Workload(string Objective, int Segments, int Width)
{
    /// <summary>The most that one genome can cost on all segments, in the unit of <see cref="Tally.Cost"/>. Budgets plan with it.</summary>
    public long Cost { get; init; } = Segments;

    /// <summary>
    /// Those of a workload whose results are <see cref="Tally"/>s. Each adds <see cref="Constraint.Width"/> to the width.
    /// </summary>
    public IReadOnlyList<Constraint> Constraints { get; init; } = [];
}

/// <summary>
/// Genomes to evaluate on common noise. The answer holds <see cref="Workload.Width"/> numbers for each genome:
/// its results on segments 0, 1, 2 …, added to zero in that order.
/// </summary>
internal sealed record Round(Workload Workload, Population Population, ulong Key)
{
    public Round(Workload Workload, double[] Genomes, int Dimension, ulong Key)
        : this(Workload, new ListedPopulation(Genomes, Dimension), Key)
    {
    }

    /// <summary>Whether other work waits for it, so that it should go before the rounds that were asked for earlier.</summary>
    public bool IsUrgent { get; init; }

    public int Count => Population.Count;

    public int Dimension => Population.Dimension;

    /// <summary>All genomes, one after another. A large generation is bred anew for each call.</summary>
    public double[] Genomes => Population.All();

    public static Round Of(Workload workload, IReadOnlyList<double[]> genomes, ulong key) =>
        new(workload, [.. genomes.SelectMany(genome => genome)], genomes[0].Length, key);

    public ReadOnlySpan<double> Genome(int index)
    {
        double[] genome = new double[Dimension];
        Population.Write(index, genome);
        return genome;
    }

    /// <summary>The answer by definition, computed on the calling thread.</summary>
    public double[] Evaluate(IEvaluator evaluator, CancellationToken cancellation = default)
    {
        double[] genomes = Genomes;
        double[] sums = new double[Count * Workload.Width];
        double[] results = new double[sums.Length];
        for (int segment = 0; segment < Workload.Segments; segment++)
        {
            evaluator.Evaluate(genomes, NoiseKey.Derive(Key, (ulong)segment), results, cancellation);
            for (int i = 0; i < sums.Length; i++) sums[i] += results[i];
        }

        return sums;
    }
}
