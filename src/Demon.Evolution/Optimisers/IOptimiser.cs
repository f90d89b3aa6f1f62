namespace Demon.Evolution.Optimisers;

/// <summary>
/// An ask/tell optimiser. It starts at the origin and mutates all parameters alike; a strategy maps its coordinates to a
/// problem's.
/// </summary>
internal interface IOptimiser
{
    /// <summary>When every genome diverges, the ranking says nothing. The search stays where it is and looks this much wider.</summary>
    const double Widening = 1.5;

    /// <summary>The typical size of a mutation in the current population.</summary>
    double Mutation { get; }

    /// <summary>The current population, genome after genome. The first is the incumbent: the best guess so far.</summary>
    double[] Ask();

    /// <summary>Breeds the next population.</summary>
    void Tell(Ranking ranking);

    /// <summary>A few candidates for champion, genome after genome; the likeliest first.</summary>
    double[] Finalists();

    /// <summary>Turns a standard normal vector into a mutation of the size and shape learnt so far.</summary>
    void Shape(ReadOnlySpan<double> normal, Span<double> mutation);

    void Save(BinaryWriter writer);

    /// <summary>Reads what <see cref="Save"/> wrote in the given version of the <see cref="StateFormat"/>.</summary>
    void Load(BinaryReader reader, int version);

    /// <summary>Keeps a mutation scale within reach of the first, so that no run of luck or of divergence can overflow it.</summary>
    static double Bound(double mutation, SearchSettings settings) => Math.Clamp(mutation, settings.Mutation * 1e-12, settings.Mutation * 1e6);
}
