namespace Demon.Evolution.Optimisers;

/// <summary>Makes an optimiser of so many parameters, whose mutations all derive from the key.</summary>
internal delegate IOptimiser OptimiserFactory(int dimension, SearchSettings settings, ulong key);

/// <summary>Every optimiser. A new one needs an <see cref="IOptimiser"/> class and a row at the end of this table.</summary>
internal static class OptimiserTable
{
    // The value of an Algorithm is the number of its row, so rows never move.
    private static readonly (string Name, string Description, OptimiserFactory Create)[] Rows =
    [
        ("cma-es", "CMA-ES", (dimension, settings, key) => new CmaEs(dimension, settings, key)),
        ("ga", "the genetic algorithm", (dimension, settings, key) => new GeneticAlgorithm(dimension, settings, key)),
    ];

    /// <summary>What an experiment file calls them.</summary>
    public static string[] Names => Array.ConvertAll(Rows, row => row.Name);

    public static bool Has(Algorithm algorithm) => (uint)algorithm < Rows.Length;

    public static string NameOf(Algorithm algorithm) => Rows[(int)algorithm].Name;

    /// <summary>Completes "Trained by ".</summary>
    public static string Describe(Algorithm algorithm) => Rows[(int)algorithm].Description;

    /// <exception cref="ArgumentException">The name is not one of <see cref="Names"/>.</exception>
    public static Algorithm Named(string name)
    {
        int row = Array.IndexOf(Names, name);
        return row >= 0 ? (Algorithm)row : throw new ArgumentException($"No optimiser is called {name}.", nameof(name));
    }

    /// <summary>The optimiser that the settings ask for.</summary>
    public static IOptimiser Create(int dimension, SearchSettings settings, ulong key) =>
        Rows[(int)settings.Algorithm].Create(dimension, settings, key);
}
