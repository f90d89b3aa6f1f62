using Demon.Evolution.Optimisers;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// Starts from the leader, with a share of the mutations that first led there. Half of them free more parameters than the leader uses. A
/// short trial shows whether the mutations wreck it. After that, a start goes on for as long as it gains fast enough to take the lead.
/// </summary>
internal sealed class Refinements : IStartPolicy
{
    /// <summary>A refinement's population is at most so many times that of a fresh start.</summary>
    public const int MostPopulationFactor = 6;

    private const double LeastShare = 1.0 / 64;
    private const double MostShare = 1.0 / 2;

    // A start that has lost this share of its parent's score in its trial begins again, with mutations that are so many times smaller.
    private const int TrialGenerations = 8;
    private const double ToleratedLoss = 0.05;
    private const double Narrowing = 4;

    // Many genomes with cheap scores gain more than a few with careful ones. The first level of effort is one of these.
    private static readonly int[] Levels = [-4, -3, -2];

    // A start must be able to pass the leader in this many more phases, if it keeps gaining as in the last.
    private const int PhasesToCatchUp = 4;

    public void Decide(Island island)
    {
        double share = Arithmetic.Between(LeastShare, MostShare, island.Draw());
        if (island.Starts is [var start])
        {
            bool isTrial = start.Phases == 1;
            if (start.Verdict == StartState.Running && GoesOn(start, isTrial, island))
            {
                start.BeginPhase(Tournament.Generations, isTrial ? start.Level : start.Level + 1);
                return;
            }

            if (isTrial && start.Share > LeastShare * LeastShare) share = start.Share / Narrowing;
            island.End(start, isTrial || start.Gain > 0 ? StartState.Dropped : StartState.Converged);
        }

        Begin(island, share);
    }

    private static bool GoesOn(Start start, bool isTrial, Island island)
    {
        if (isTrial) return start.Gain >= -ToleratedLoss * Math.Abs(start.BestScore);

        // Another start would have no time to gain in the end of a stint.
        if (island.Role != Role.Resident && island.Findings.Cost > island.Allotment / 2) return true;
        return start.Gain > 0 && start.BestScore + PhasesToCatchUp * start.Gain >= island.Leader!.Candidate.Score;
    }

    private static void Begin(Island island, double share)
    {
        BudgetPlan plan = island.Plan;
        Standing leader = island.Leader!;
        (double[] genome, double[] steps) = island.Draw() < 0.5
            ? island.Regions!.Widen(leader.Candidate.Genome, leader.Steps, island.NextKey())
            : (leader.Candidate.Genome, leader.Steps);
        int level = Levels[(int)(Levels.Length * island.Draw())];
        double affordable = (double)plan.Stint / Tournament.Generations / plan.Scoring(level).Cost;
        int population = plan.PopulationNear(Math.Clamp(affordable, plan.RegionPopulation, MostPopulationFactor * plan.RegionPopulation));
        var origin = new StartOrigin(genome, leader.Mutation, steps, population) { Parent = leader.Candidate, Share = share };
        island.Add(origin).BeginPhase(TrialGenerations, level);
    }
}
