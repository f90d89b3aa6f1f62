using Demon.Evolution.Optimisers;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// Fresh starts in the problem's regions. Many get a first phase of cheap scores, the best of those a second, and the best of all whatever
/// is left of the stint, with more careful scores.
/// </summary>
internal sealed class Tournament : IStartPolicy
{
    /// <summary>The length of a phase.</summary>
    public const int Generations = 250;

    // The best few starts wait for their next phase, and the others end at once.
    private const int MostWaiting = 6;

    // First phases take this share of the stint, and second phases go on until the next share has been spent.
    private const double ShareOfFirstPhases = 0.45;
    private const double ShareOfTwoPhases = 0.65;

    public void Decide(Island island)
    {
        Start[] ranked = [.. island.Starts.OrderByDescending(start => start.BestScore)];
        Start[] waiting = [.. ranked.Where(start => start.Verdict == StartState.Running).Take(MostWaiting)];
        foreach (Start start in ranked.Except(waiting)) island.End(start);

        int cheap = island.Plan.LowestLevel;
        double share = (double)island.Findings.Cost / island.Allotment;
        if (share < ShareOfFirstPhases || waiting.Length == 0)
            island.Add(Fresh(island)).BeginPhase(Generations, cheap);
        else if (share < ShareOfTwoPhases && Array.Find(waiting, start => start.Phases == 1) is { } young)
            young.BeginPhase(Generations, cheap);
        else
            waiting[0].BeginPhase(Generations, cheap / 2);
    }

    private static StartOrigin Fresh(Island island)
    {
        StartRegion region = island.Regions!.Draw(island.Plan.Space, island.NextKey());
        double mutation = Arithmetic.Between(region.LeastMutation, region.MostMutation, island.Draw());
        double[] steps = Array.ConvertAll(region.Scales, scale => scale * mutation);
        return new StartOrigin(region.Start, mutation, steps, island.Plan.RegionPopulation);
    }
}
