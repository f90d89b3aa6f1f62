namespace Demon.Evolution.Optimisers;

/// <summary>
/// An optimiser in coordinates of its own: it starts at the origin and mutates all parameters alike. A strategy turns its points into a
/// problem's genomes.
/// </summary>
internal interface IOptimiser
{
    /// <summary>When every genome diverges, the ranking says nothing. The search stays where it is and looks this much wider.</summary>
    const double Widening = 1.5;

    /// <summary>The most points that <see cref="Finalists"/> may give.</summary>
    const int MostFinalists = 8;

    /// <summary>The typical size of a mutation in the current population.</summary>
    double Mutation { get; }

    /// <summary>Whether the last of its <see cref="Finalists"/> is an average over many generations.</summary>
    bool HasLongAverage => false;

    /// <summary>
    /// Writes consecutive points of the current population, from number <paramref name="first"/> on. Point 0 is the incumbent: the best
    /// guess so far. It changes nothing, so several threads may each breed a part.
    /// </summary>
    void Breed(int first, Span<double> points);

    /// <summary>Learns from the ranking of the whole population, and goes on to the next.</summary>
    void Tell(Ranking ranking);

    /// <summary>A few candidates for champion, point after point; the likeliest first.</summary>
    double[] Finalists();

    /// <summary>Turns a standard normal vector into a mutation of the size and shape learnt so far.</summary>
    void Shape(ReadOnlySpan<double> normal, Span<double> mutation);

    /// <summary>Sets the shape of the first mutations. An optimiser that has no correlations ignores it.</summary>
    void Assume(MutationShape shape)
    {
    }

    /// <summary>Keeps the next generation's <see cref="Mutation"/> at or below this, if the optimiser lets it drift.</summary>
    void Limit(double mutation)
    {
    }

    void Save(BinaryWriter writer);

    /// <summary>Reads what <see cref="Save"/> wrote in the given version of the <see cref="StateFormat"/>.</summary>
    void Load(BinaryReader reader, int version);

    /// <summary>Writes at least what <see cref="Breed"/> needs. It goes to every worker in every generation, and is never stored.</summary>
    void WriteRecipe(BinaryWriter writer) => Save(writer);

    void ReadRecipe(BinaryReader reader) => Load(reader, StateFormat.Version);

    /// <summary>Keeps a mutation scale so far within double precision that no run of luck or of divergence can overflow a genome.</summary>
    static double Bound(double mutation) => Math.Clamp(mutation, 1e-150, 1e150);
}
