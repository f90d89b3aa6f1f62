using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies;

/// <summary>A way to go from one generation of genomes to the next.</summary>
internal interface ISearcher
{
    /// <summary>The typical size of a mutation in the current generation.</summary>
    double Mutation { get; }

    /// <summary>Whether it can tell by itself that it will find no more.</summary>
    bool HasEnded { get; }

    /// <summary>Writes consecutive genomes of the current generation. Genome 0 is the incumbent.</summary>
    void Breed(int first, Span<double> genomes);

    void Tell(Tally[] tallies, Ranking ranking);

    /// <summary>A few candidates for champion, the likeliest first.</summary>
    List<double[]> Finalists();

    void Save(BinaryWriter writer);

    void Load(BinaryReader reader, int version);
}
