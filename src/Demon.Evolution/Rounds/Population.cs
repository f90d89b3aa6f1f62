namespace Demon.Evolution.Rounds;

/// <summary>The genomes of a round. Any threads may read it at once.</summary>
internal abstract class Population(int count, int dimension)
{
    public int Count => count;

    public int Dimension => dimension;

    /// <summary>
    /// The bytes from which <see cref="Strategies.SeededPopulation"/> makes the same genomes on any machine; null if there are none.
    /// </summary>
    public virtual byte[]? Recipe => null;

    /// <summary>Writes consecutive genomes, from number <paramref name="first"/> on.</summary>
    public abstract void Write(int first, Span<double> genomes);

    /// <summary>The same, for a caller whom others wait for: it may use every core.</summary>
    public virtual void WriteInParallel(int first, Memory<double> genomes) => Write(first, genomes.Span);

    /// <summary>All genomes, one after another. The caller must not change them.</summary>
    public virtual double[] All()
    {
        double[] genomes = new double[count * dimension];
        WriteInParallel(0, genomes);
        return genomes;
    }
}

/// <summary>Genomes that are in memory, one after another.</summary>
internal sealed class ListedPopulation(double[] list, int dimension) : Population(list.Length / dimension, dimension)
{
    public override void Write(int first, Span<double> genomes) => list.AsSpan(first * Dimension, genomes.Length).CopyTo(genomes);

    public override double[] All() => list;
}
