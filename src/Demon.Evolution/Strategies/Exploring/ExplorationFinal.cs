using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// Chooses the champion at the end of a budget. The candidates meet in several rounds of new noise, which give each difference an error
/// bar. The ordinary search's champion keeps its place unless another is clearly better, so luck cannot make a budget's result worse.
/// Without noise, or with expensive scores, one round decides.
/// </summary>
internal sealed class ExplorationFinal : IFinal
{
    private const int MostRounds = 8;
    private const double ErrorsToWin = 3;

    private readonly List<Candidate> candidates;
    private readonly SearchLog log;
    private readonly bool guardsValue;
    private readonly Round[] rounds;
    private readonly Tally[][] results;

    /// <param name="ordinary">The champion of the ordinary search.</param>
    /// <param name="challengers">The standings, and any finalists from a checkpoint of format 2.</param>
    /// <param name="context">The training's.</param>
    public ExplorationFinal(Candidate ordinary, IEnumerable<Candidate> challengers, SearchContext context)
    {
        log = context.Log;
        guardsValue = context.Problem.GuardsValue;
        candidates = [ordinary, .. challengers];
        List<double[]> genomes = [.. candidates.Select(candidate => candidate.Genome), log.BestSeen.Genome];
        ulong key = NoiseKey.For(context.Settings.Seed, Purpose.Selection, log.History.Count);
        Workload workload = WorkloadOf(context.Problem);
        results = new Tally[RoundsOf(context.Problem, context.Settings)][];
        rounds = [.. results.Select((_, round) => Round.Of(workload, genomes, NoiseKey.Derive(key, (ulong)round)))];
    }

    public IReadOnlyList<Round> Waiting => [.. rounds.Where((_, i) => results[i] is null)];

    public StrategyOutcome? Outcome { get; private set; }

    public static long MostCost(IProblem problem, SearchSettings settings)
    {
        int inherited = settings.IsExpensive ? 0 : SecondFormatBudget.MostFinalists;
        return RoundsOf(problem, settings) * (Standings.Kept + inherited + 2) * WorkloadOf(problem).Cost;
    }

    public void Tell(Round round, double[] answer)
    {
        int place = Array.FindIndex(rounds, own => ReferenceEquals(own, round));
        if (place >= 0) results[place] = Tally.ReadAll(answer, round);
        if (Waiting.Count == 0) Outcome = Choose();
    }

    private static int RoundsOf(IProblem problem, SearchSettings settings) => problem.IsNoisy && !settings.IsExpensive ? MostRounds : 1;

    private static Workload WorkloadOf(IProblem problem) => problem.Final(Math.Min(1, problem.MaxLevel));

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
        Candidate seen = Measured(candidates.Count, champion with { Genome = log.BestSeen.Genome });
        if (log.BestSeen.Repeats(seen.Score) && !(seen.Score <= champion.Score || (guardsValue && seen.Value < champion.Value)))
            champion = seen;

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
        if (results.Any(round => !double.IsFinite(round[0].Score))) return true;
        return IsClearlyPositive(round => round[index].Score - round[0].Score)
            && (!guardsValue || IsClearlyPositive(round => round[index].Value - round[0].Value));
    }

    private bool IsClearlyPositive(Func<Tally[], double> difference)
    {
        double mean = results.Average(difference);
        double squares = results.Sum(round => (difference(round) - mean) * (difference(round) - mean));
        return mean > ErrorsToWin * Math.Sqrt(squares / Math.Max(1, rounds.Length - 1) / rounds.Length);
    }
}
