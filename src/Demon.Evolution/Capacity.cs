using Demon.Evolution.Strategies.Exploring;

namespace Demon.Evolution;

/// <summary>What computes a training. It decides how far ahead a budget works and how its work is sent, and never a result.</summary>
/// <param name="Threads">All workers' together.</param>
/// <param name="SecondsForEffort">The time that a unit of effort takes on one thread; NaN while that is unknown.</param>
/// <param name="TimeLimit">Seconds that one job may run.</param>
internal sealed record Capacity(int Threads, double SecondsForEffort, double TimeLimit)
{
    // A score that takes longer than this repays its own messages, so its generation is spread over the workers.
    private const double LongScore = 5e-3;

    // The same where one island has all threads to itself.
    private const double LongScoreAlone = 30e-6;

    // A longer job would lose too much with its worker.
    private const double LongestStint = 60;

    public static Capacity Unknown { get; } = new(Threads: 1, double.NaN, double.PositiveInfinity);

    /// <summary>Whether a block's stints should go to workers whole.</summary>
    public bool SendsWhole(Block block, BudgetPlan plan, bool isAlone)
    {
        if (plan.Settings.IsExpensive) return false;
        double score = SecondsForEffort * plan.Scoring(0).Cost;
        double stint = SecondsForEffort * block.Allotment;
        bool couldSpread = isAlone && Threads > 1 && !plan.HasRegions;
        return score < (couldSpread ? LongScoreAlone : LongScore) && stint < Math.Min(LongestStint, TimeLimit / 10);
    }
}
