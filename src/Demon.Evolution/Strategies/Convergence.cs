using Demon.Evolution.Constraints;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies;

/// <summary>
/// Tells when an ordinary search may end early. Scores of different generations have different noise, which hides slow progress. So the
/// search's long running average meets its newer finalists on common noise. If none of them is clearly ahead, the generations in between
/// have gained nothing. This needs no state beyond the search's own, so a resumed search decides alike.
/// </summary>
internal static class Convergence
{
    // A check comes once in so many generations, and not before the last stage has had so many.
    private const int Interval = 10;
    private const int LeastGenerations = 40;

    // The median mutant must have been within this share of the incumbent's value since the last check. Otherwise the mutations are still
    // wide, or the noise is too large for the comparison to be trusted.
    private const double MostSpread = 0.01;

    // A gain of this share of the score is none.
    private const double LeastGain = 0.002;

    /// <summary>Whether the history of a search calls for a check now.</summary>
    public static bool IsDue(IReadOnlyList<GenerationRecord> history, SearchSpace space)
    {
        // The parameters that were freed last get at least as long as the leading ones had.
        int inLastStage = history.Count - space.LeadingGenerations;
        if (history.Count % Interval != 0 || inLastStage < Math.Max(LeastGenerations, space.LeadingGenerations)) return false;
        GenerationRecord[] last = [.. history.TakeLast(Interval)];
        double spread = last.Average(record => Math.Abs(record.Median - record.Incumbent));
        return spread < MostSpread * Math.Abs(last.Average(record => record.Incumbent));
    }

    /// <param name="tallies">Those of the finalists on common noise. The long average is the last.</param>
    /// <param name="lagrangian">The search's.</param>
    public static bool IsShownBy(Tally[] tallies, Lagrangian lagrangian)
    {
        Tally past = tallies[^1];
        double least = LeastGain * Math.Abs(past.Score);
        Tally[] penalised = lagrangian.Penalised(tallies);
        bool hasGained = !Array.TrueForAll(penalised, tally => tally.Score - penalised[^1].Score <= least);

        // A multiplier moves for as long as its constraint is broken, or has slack that is worth something.
        bool HasSettled(Multiplier multiplier, double excess) =>
            multiplier.Constraint.Miss(excess, multiplier.Reach) == 0 && Math.Abs(multiplier.Value * excess) <= least;
        return !hasGained && lagrangian.Multipliers.Zip(past.Excesses, HasSettled).All(settled => settled);
    }
}
