using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// Chooses the champion at the end of a budget. The candidates meet in several rounds of new noise, which give each difference an error
/// bar. The ordinary search's champion keeps its place unless another is clearly better, so luck cannot make a budget's result worse.
/// </summary>
internal sealed class ExplorationFinal
{
    /// <summary>How many starts that are still running may take part.</summary>
    public const int MostRunning = 6;

    private const int Rounds = 8;
    private const double ErrorsToWin = 3;

    private readonly List<Candidate> candidates;
    private readonly SearchLog log;
    private readonly bool guardsValue;
    private readonly List<Round> waiting;
    private readonly List<Tally[]> results = [];

    /// <param name="ordinary">The champion of the ordinary search.</param>
    /// <param name="challengers">The standings, and up to <see cref="MostRunning"/> more.</param>
    /// <param name="plan">The workload and the noise.</param>
    /// <param name="log">The training's.</param>
    public ExplorationFinal(Candidate ordinary, IEnumerable<Candidate> challengers, ExplorationPlan plan, SearchLog log)
    {
        this.log = log;
        guardsValue = plan.GuardsValue;
        candidates = [ordinary, .. challengers];
        List<double[]> genomes = [.. candidates.Select(candidate => candidate.Genome), log.BestSeen];
        waiting = [.. Enumerable.Range(0, Rounds).Select(round => Round.Of(plan.Final, genomes, plan.FinalKey(log.History.Count, round)))];
    }

    public IReadOnlyList<Round> Waiting => [.. waiting];

    public StrategyOutcome? Outcome { get; private set; }

    public static double MostCost(ExplorationPlan plan) => (double)Rounds * (Standings.Kept + MostRunning + 2) * plan.Final.Cost;

    public void Tell(Tally[] tallies)
    {
        waiting.RemoveAt(0);
        results.Add(tallies);
        if (waiting.Count == 0) Outcome = Choose();
    }

    /// <summary>The best that a start's candidates did here. Null if it had none with a score, or until the last round is told.</summary>
    public Candidate? BestOf(int start) => Outcome is null ? null : candidates.Index()
        .Where(entry => entry.Item.Start == start)
        .Select(entry => Measured(entry.Index, entry.Item))
        .Where(candidate => double.IsFinite(candidate.Score))
        .MaxBy(candidate => candidate.Score);

    private StrategyOutcome Choose()
    {
        List<(int Index, Candidate Candidate)> ranked = [.. candidates.Index()
            .Select(entry => (entry.Index, Item: Measured(entry.Index, entry.Item)))
            .Where(entry => double.IsFinite(entry.Item.Score))
            .OrderByDescending(entry => entry.Item.Score)];
        Candidate ordinary = Measured(0, candidates[0]);
        List<Candidate> eligible = [.. ranked.Where(entry => BeatsOrdinary(entry.Index)).Select(entry => entry.Candidate), ordinary];
        Candidate champion = eligible[0];

        // Without noise, the best genome ever seen is better still. It is credited to the start that came nearest.
        Candidate seen = Measured(candidates.Count, champion with { Genome = log.BestSeen });
        if (log.Repeats(seen.Score) && !(seen.Score <= champion.Score || (guardsValue && seen.Value < champion.Value))) champion = seen;

        List<Candidate> best = [champion];
        foreach ((_, Candidate candidate) in ranked)
        {
            if (best.Count < Standings.Kept && !best.Exists(kept => Standings.AreAlike(kept, candidate))) best.Add(candidate);
        }

        long cost = log.Cost + results.Sum(round => Tally.TotalCost(round));
        return new StrategyOutcome(best, cost) { Substitutes = eligible.FindAll(candidate => candidate.Genome != champion.Genome) };
    }

    private Candidate Measured(int index, Candidate candidate) => candidate with
    {
        Score = results.Average(round => round[index].Score),
        Value = results.Average(round => round[index].Shown),
    };

    private bool BeatsOrdinary(int index)
    {
        if (results.Exists(round => !double.IsFinite(round[0].Score))) return true;
        return IsClearlyPositive(round => round[index].Score - round[0].Score)
            && (!guardsValue || IsClearlyPositive(round => round[index].Value - round[0].Value));
    }

    private bool IsClearlyPositive(Func<Tally[], double> difference)
    {
        double mean = results.Average(difference);
        double squares = results.Sum(round => (difference(round) - mean) * (difference(round) - mean));
        return mean > ErrorsToWin * Math.Sqrt(squares / (Rounds - 1) / Rounds);
    }
}
