using System.Text.Json.Serialization;
using Demon.Evolution.Optimisers;

namespace Demon.Evolution;

/// <summary>The evolutionary algorithms.</summary>
public enum Algorithm
{
    /// <summary>The covariance matrix adaptation evolution strategy.</summary>
    CmaEs,

    /// <summary>Truncation selection and Gaussian mutation, without crossover.</summary>
    Genetic,
}

/// <summary>How to search. The same settings and objective give the same result, to the bit.</summary>
public sealed record SearchSettings
{
    internal const int MinPopulation = 4;
    internal const int MaxPopulation = 1_000_000;
    internal const int MaxGenerations = 1_000_000;

    /// <summary>The most that population times dimension may be, so that any genomes that are kept fit one array.</summary>
    internal const int MaxGenes = 200_000_000;

    private readonly int? population;
    private readonly int? generations;

    /// <summary>The seed from which every mutation and all noise derive.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The algorithm.</summary>
    public Algorithm Algorithm { get; init; } = Algorithm.CmaEs;

    /// <summary>Genomes scored in each generation, from 4 to 1,000,000.</summary>
    public int Population
    {
        get => population ?? 50;
        init => population = value;
    }

    /// <summary>Genomes that survive a generation of the genetic algorithm. CMA-ES always recombines the better half.</summary>
    public int Parents { get; init; } = 5;

    /// <summary>The standard deviation of the first mutations.</summary>
    public double Mutation { get; init; } = 0.02;

    /// <summary>Whether the genetic algorithm evolves its mutation scale too. CMA-ES always does.</summary>
    public bool Adapt { get; init; } = true;

    /// <summary>
    /// Whether CMA-ES learns correlations between parameters, or only a variance for each. Null, the default, is true up to 300
    /// parameters. A full covariance takes 16 n² bytes, and is limited to 5,000 parameters.
    /// </summary>
    public bool? FullCovariance { get; init; }

    /// <summary>Generations to run. Nothing else depends on it, so a finished search can be extended.</summary>
    public int Generations
    {
        get => generations ?? 200;
        init => generations = value;
    }

    /// <summary>
    /// The most effort to spend; for an <see cref="IObjective"/>, in scores. It goes to many starts, each of which runs for as long as it
    /// improves. If <see cref="Generations"/> or <see cref="Tolerance"/> is set too, the ordinary search runs first. A larger budget
    /// continues a smaller one. Null, the default, runs the ordinary search alone.
    /// </summary>
    public long? Budget { get; init; }

    /// <summary>Ends the search, and any budget, as soon as the best guess scores this much or more.</summary>
    public double? Target { get; init; }

    /// <summary>Ends the ordinary search once a generation's best and median scores have been this close ten times in a row.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Whether a budget's starts begin at once.</summary>
    [JsonInclude]
    internal bool LeavesOutOrdinarySearch { get; init; }

    /// <summary>Whether the ordinary search ends early once it shows <see cref="Strategies.Convergence"/>.</summary>
    internal bool StopsWhenConverged { get; init; }

    /// <summary>
    /// Whether a budget is planned for scores that take long. It can then be cut after any of its first generations, has a small final,
    /// and soon runs many starts at once.
    /// </summary>
    [JsonInclude]
    internal bool IsExpensive { get; init; }

    /// <summary>The population of a budget's first restarts; null for the usual one.</summary>
    [JsonInclude]
    internal int? FirstPopulation { get; init; }

    /// <summary>These settings, with whatever a library's user has not set left to the budget.</summary>
    internal SearchSettings LeftToBudget() => this with
    {
        LeavesOutOrdinarySearch = Budget is not null && generations is null && Tolerance is null,
        FirstPopulation = population == 50 ? null : population,
    };

    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    internal void Validate(int dimension)
    {
        Require(dimension >= 1, "The objective must have at least one parameter.");
        Require(OptimiserTable.Has(Algorithm), "Algorithm must be CmaEs or Genetic.");
        Require(Population is >= MinPopulation and <= MaxPopulation, $"Population must be from {MinPopulation} to {MaxPopulation}.");
        Require((long)Population * dimension <= MaxGenes, $"Population times the number of parameters must be at most {MaxGenes}.");
        Require(Algorithm != Algorithm.Genetic || (Parents >= 1 && Parents < Population), "Parents must be from 1 to Population - 1.");
        Require(double.IsFinite(Mutation) && Mutation > 0, "Mutation must be a positive number.");
        Require(Generations is >= 1 and <= MaxGenerations, $"Generations must be from 1 to {MaxGenerations}.");
        Require(
            FullCovariance != true || dimension <= Covariance.LargestFull,
            $"FullCovariance is limited to {Covariance.LargestFull} parameters, and there are {dimension}.");
        Require(Budget is null or > 0, "Budget must be positive, or null for none.");
        Require(Target is not double.NaN, "Target must be a number, or null for none.");
        Require(Tolerance is null or >= 0, "Tolerance must be 0 or more, or null for none.");
    }

    private static void Require(bool condition, string message)
    {
        if (!condition) throw new ArgumentException(message);
    }
}
