using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// The sizes of an <see cref="Exploration"/>: how long and how carefully each phase is scored, and how much runs at once. They follow
/// from the problem and from the effort spent so far, and never from the budget.
/// </summary>
internal sealed class ExplorationPlan
{
    /// <summary>The phase in which a refinement begins: the first that is scored with the ordinary effort.</summary>
    public const int RefiningPhase = 3;

    // The running starts together score at least as much in a tick as this many genomes of the first phase, and at most as this many.
    private const int Narrowest = 800;
    private const int Widest = 200_000;

    // Between those limits, a tick takes this share of all that was spent before: a large budget runs wide, not long.
    private const double Growth = 1e-3;

    // The optimisers of all running starts together keep at most about this many numbers.
    private const double MostState = 32e6;

    private readonly IProblem problem;
    private readonly ulong seed;
    private readonly int cheapLevel;
    private readonly double widest;

    public ExplorationPlan(IProblem problem, SearchSettings settings)
    {
        this.problem = problem;
        seed = settings.Seed;
        Dimension = problem.Space.Dimension;
        Review = problem.Selection(0);
        Final = problem.Final(Math.Min(1, problem.MaxLevel));

        // Halving the effort soon stops paying, since a score has a fixed cost too.
        while (cheapLevel > problem.MinLevel && problem.Scoring(cheapLevel - 1).Cost < 0.92 * problem.Scoring(cheapLevel).Cost)
            cheapLevel--;

        // Twice the usual 4 + 3 ln n, in mirrored pairs, and the incumbent.
        SmallPopulation = 2 * (int)(4 + 3 * Arithmetic.Log(Dimension)) + 1;
        bool full = Covariance.IsFull(Dimension, settings.FullCovariance);
        double stateOfStart = (double)Dimension * (full ? 2 * Dimension + SmallPopulation : SmallPopulation);
        widest = Math.Min(Widest, Math.Max(1, MostState / stateOfStart) * SmallPopulation);
    }

    public int Dimension { get; }

    public bool GuardsValue => problem.GuardsValue;

    public int SmallPopulation { get; }

    /// <summary>Every review has the same workload and the same noise, so that any two starts can be compared.</summary>
    public Workload Review { get; }

    public ulong ReviewKey => NoiseKey.For(seed, Purpose.Review);

    /// <summary>One of the rounds of the final.</summary>
    public Workload Final { get; }

    public static int Generations(int phase) => phase < 2 ? 250 : 200;

    public Workload Scoring(int phase) => problem.Scoring(phase switch
    {
        0 or 1 => cheapLevel,
        2 => cheapLevel / 2,
        _ => Math.Min(phase - RefiningPhase, problem.MaxLevel),
    });

    public ulong ScoringKey(int group, int generation) => NoiseKey.Derive(NoiseKey.For(seed, Purpose.Exploring, group), (ulong)generation);

    public ulong FinalKey(int generation, int round) => NoiseKey.Derive(NoiseKey.For(seed, Purpose.Selection, generation), (ulong)round);

    /// <summary>The effort that all running starts together should take in one tick.</summary>
    public double Pace(long spent)
    {
        double cheapScore = Scoring(0).Cost;
        return Math.Min(widest * cheapScore, Math.Max(Narrowest * cheapScore, Growth * spent));
    }

    /// <summary>
    /// How many ticks a group's round is given. A costly group takes at most half of the pace. Long scores are given longer too, so
    /// that on a cluster the other groups do not wait for them.
    /// </summary>
    public long Ticks(double roundCost, Workload workload, long spent)
    {
        double forCost = Math.Ceiling(2 * roundCost / Pace(spent));
        double forLength = Math.Round(SegmentCost(workload) / (8 * SegmentCost(Scoring(0))));
        return (long)Math.Max(forCost, forLength);
    }

    private static double SegmentCost(Workload workload) => (double)workload.Cost / workload.Segments;
}
