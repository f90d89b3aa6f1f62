using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies;

/// <summary>
/// A generation that is never in memory whole. Its recipe holds the seed and the search's state, from which any genome is bred when and
/// where it is needed.
/// </summary>
internal sealed class SeededPopulation : Population
{
    // Smaller generations are bred sooner than a recipe is written and read.
    private const int LeastGenomes = 256;
    private const int LeastGenes = 1 << 15;

    private readonly StagedSearch search;

    private SeededPopulation(byte[] recipe, StagedSearch search)
        : base(search.Population, search.Dimension)
    {
        this.search = search;
        Recipe = recipe;
    }

    public override byte[] Recipe { get; }

    public static bool Suits(StagedSearch search) =>
        search.Population >= LeastGenomes && search.Population * search.Dimension >= LeastGenes;

    /// <summary>The present generation of a search. It stays the same when the search goes on.</summary>
    public static SeededPopulation Of(StagedSearch search)
    {
        using var recipe = new MemoryStream();
        search.WriteRecipe(new BinaryWriter(recipe));
        return FromRecipe(recipe.ToArray());
    }

    public static SeededPopulation FromRecipe(byte[] recipe) =>
        new(recipe, StagedSearch.ReadRecipe(new BinaryReader(new MemoryStream(recipe))));

    public override void Write(int first, Span<double> genomes) => search.Breed(first, genomes);

    public override void WriteInParallel(int first, Memory<double> genomes) => search.BreedInParallel(first, genomes);
}
