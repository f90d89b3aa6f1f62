using Demon.Evolution.Optimisers;

namespace Demon.Evolution.Strategies;

/// <summary>
/// A way to use optimisers on a problem. An <see cref="IOptimiser"/> works in coordinates of its own; a strategy decides where
/// optimisers start and when they are replaced, and hands out genomes in the problem's coordinates.
/// </summary>
internal interface IStrategy
{
    /// <summary>The typical size of a mutation in the current population.</summary>
    double Mutation { get; }

    /// <summary>The population, genome after genome; the incumbent first. The next call reuses the array.</summary>
    double[] Ask();

    /// <summary>Breeds the next population.</summary>
    void Tell(Ranking ranking);

    /// <summary>A few candidates for champion, genome after genome; the likeliest first.</summary>
    double[] Finalists();

    void Save(BinaryWriter writer);

    /// <summary>Reads what <see cref="Save"/> wrote in the given version of the <see cref="StateFormat"/>.</summary>
    void Load(BinaryReader reader, int version);
}
