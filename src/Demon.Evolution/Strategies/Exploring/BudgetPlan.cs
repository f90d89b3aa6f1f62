using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// All that an <see cref="Island"/> needs to know of a search. It travels to workers as text. Its sizes follow from the problem, and
/// never from the budget.
/// </summary>
/// <param name="Space">The problem's space.</param>
/// <param name="Settings">The settings that shape an optimiser.</param>
/// <param name="Scorings">The workload of a generation at each level of effort, the cheapest first.</param>
/// <param name="LowestLevel">The level of the first of those.</param>
/// <param name="Review">Every review has this workload and the same noise, so that any two starts can be compared.</param>
/// <param name="HasRegions">Whether the problem's starts are drawn by <see cref="IStartRegions"/>.</param>
internal sealed record BudgetPlan(
    SearchSpace Space, SearchSettings Settings, Workload[] Scorings, int LowestLevel, Workload Review, bool HasRegions)
{
    /// <summary>How many finalists of a start a review scores at most.</summary>
    public const int Reviewed = 3;

    // A full stint has the effort of so many ordinary scores: with regions, and without them for each pair of parameters.
    private const long ScoresOfRegionStint = 6000;
    private const long ScoresForSquaredDimension = 300;

    // No budget reaches this effort, and sums of it do not overflow.
    private const double Endless = 1e17;

    public int Dimension => Space.Dimension;

    public bool IsConstrained => Review.Constraints.Count > 0;

    public ulong ReviewKey => NoiseKey.For(Settings.Seed, Purpose.Review);

    /// <summary>The usual 4 + 3 ln n, in mirrored pairs, and the incumbent.</summary>
    public int UsualPopulation => PopulationNear(4 + 3 * Arithmetic.Log(Dimension));

    /// <summary>Regions differ widely and their scores are noisy, so their starts have twice the usual population.</summary>
    public int RegionPopulation => PopulationNear(2 * Math.Floor(4 + 3 * Arithmetic.Log(Dimension)));

    /// <summary>The effort of a full stint: enough for a tournament of regions, or for a large population to converge.</summary>
    public long Stint
    {
        get
        {
            // CMA-ES takes about 10 n² + 150 n scores to converge.
            if (Settings.IsExpensive) return Math.Max(Times((10L * Dimension + 150) * Dimension, Scoring(0)), 5 * ShortestStint);
            int dimension = Math.Clamp(Dimension, 10, 100);
            long scores = HasRegions ? ScoresOfRegionStint : ScoresForSquaredDimension * dimension * dimension;
            return Math.Max(Times(scores, Scoring(0)), 5 * ShortestStint);
        }
    }

    /// <summary>The effort of the shortest stint: two phases in regions, and otherwise a few generations and a review.</summary>
    public long ShortestStint => HasRegions
        ? Times(2L * Tournament.Generations * RegionPopulation, Scoring(LowestLevel))
        : Times(ScoresOfShortestStint, Scoring(0)) + Times(Reviewed, Review);

    /// <summary>Thirty generations, or for expensive scores just the first.</summary>
    private long ScoresOfShortestStint
    {
        get
        {
            int population = Math.Max(UsualPopulation, Settings.FirstPopulation ?? 0);
            if (!Settings.IsExpensive) return 30L * population;
            return Math.Max(population, Restarts.BeginsByCoordinates(this) ? CoordinateSearch.PopulationOf(Dimension) : 0);
        }
    }

    public static BudgetPlan Of(IProblem problem, SearchSettings settings)
    {
        // Halving the effort soon stops paying, since a score has a fixed cost too.
        int lowest = 0;
        while (lowest > problem.MinLevel && problem.Scoring(lowest - 1).Cost < 0.92 * problem.Scoring(lowest).Cost) lowest--;

        Workload[] scorings = [.. Enumerable.Range(lowest, problem.MaxLevel - lowest + 1).Select(problem.Scoring)];
        SearchSpace space = problem.Space with { Leading = 0, LeadingGenerations = 0, SafeStart = null, Fallbacks = [] };
        SearchSettings shaping = settings with { Budget = null, Target = null, Tolerance = null };
        return new BudgetPlan(space, shaping, scorings, lowest, problem.Selection(0), problem.Regions is not null);
    }

    /// <summary>The workload of a generation, at the nearest level that the problem has.</summary>
    public Workload Scoring(int level) => Scorings[Math.Clamp(level - LowestLevel, 0, Scorings.Length - 1)];

    /// <summary>The incumbent and about so many mutants, in whole pairs, as far as memory allows.</summary>
    public int PopulationNear(double mutants)
    {
        double most = Math.Max(SearchSettings.MinPopulation, SearchSettings.MaxGenes / 16 / Dimension);
        return 2 * (int)(Math.Clamp(mutants, SearchSettings.MinPopulation, most) / 2) + 1;
    }

    private static long Times(long scores, Workload workload) => (long)Math.Min(Endless, (double)scores * workload.Cost);
}
