using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies;

namespace Demon.Evolution.Constraints;

/// <summary>
/// The final of a constrained search. The best candidate of each group gets a <see cref="Correction"/>. These then meet the start and the
/// fallbacks, and the champion is the best that meets the constraints, or else the one that misses least. Nothing here is saved.
/// </summary>
internal sealed class ConstrainedFinal : IFinal
{
    private readonly SearchContext context;
    private readonly IEnumerator<Round> rounds;
    private Tally[] tallies = [];
    private long cost;

    /// <param name="groups">The candidates of each search. Those of one group have the same multipliers.</param>
    /// <param name="context">The training's.</param>
    /// <param name="level">The level of effort.</param>
    /// <param name="spent">All effort before the final.</param>
    public ConstrainedFinal(IReadOnlyList<Candidate[]> groups, SearchContext context, int level, long spent)
    {
        this.context = context;
        cost = spent;
        rounds = Rounds(groups, level).GetEnumerator();
        rounds.MoveNext();
    }

    public IReadOnlyList<Round> Waiting => Outcome is null ? [rounds.Current] : [];

    public StrategyOutcome? Outcome { get; private set; }

    /// <summary>The most effort that it takes at level 0, apart from choosing within the groups.</summary>
    public static long MostCost(IProblem problem, int groups) =>
        (groups * Correction.MostScores(problem) + problem.Space.Fallbacks.Count + 2) * problem.Final(0).Cost;

    public void Tell(Round round, double[] answer)
    {
        if (Outcome is not null || !ReferenceEquals(round, rounds.Current)) return;
        tallies = Tally.ReadAll(answer, round);
        cost += Tally.TotalCost(tallies);
        rounds.MoveNext();
    }

    private IEnumerable<Round> Rounds(IReadOnlyList<Candidate[]> groups, int level)
    {
        (IProblem problem, SearchSettings settings, SearchLog log) = context;
        ulong key = NoiseKey.For(settings.Seed, Purpose.Selection, log.History.Count);
        Lagrangian units = groups.Select(group => group[0].Lagrangian).MaxBy(lagrangian => lagrangian.Generations)!;
        List<Finalist> finalists = [];
        bool isNoisy = false;
        foreach (Candidate[] group in groups)
        {
            Candidate best = group[0];
            if (group.Length > 1)
            {
                double[][] genomes = Array.ConvertAll(group, candidate => candidate.Genome);
                yield return Round.Of(problem.Selection(level), genomes, NoiseKey.For(key, Purpose.Review));
                best = group[Ranking.Of(best.Lagrangian.Penalised(tallies)).Order[0]];
            }

            var correction = new Correction(best, problem, problem.Final(level), key);
            foreach (Round round in correction.Rounds(() => tallies)) yield return round;
            finalists.Add(correction.Best(units));
            isNoisy |= correction.ShowedNoise;
        }

        // Under noise, the best genome seen has met the constraints by luck.
        List<double[]> others = [problem.Space.Start, .. problem.Space.Fallbacks];
        int given = others.Count;
        if (!isNoisy && double.IsFinite(log.BestSeen.Score)) others.Add(log.BestSeen.Genome);
        yield return Round.Of(problem.Final(level), others, key);

        // The best genome seen is credited to the search that came nearest.
        Candidate first = finalists.MaxBy(finalist => (finalist.Miss == 0, finalist.Candidate.Score))!.Candidate;
        foreach ((int i, Tally tally) in tallies.Index().Where(other => other.Index < given || log.BestSeen.Repeats(other.Item.Score)))
        {
            var other = new Candidate(others[i], tally.Score, tally.Shown, i < given ? 0 : first.Start) { Lagrangian = first.Lagrangian };
            finalists.Add(new Finalist(other, units.Miss(tally.Excesses, allowance: _ => 0)));
        }

        Outcome = Choose(finalists);
    }

    private StrategyOutcome Choose(List<Finalist> finalists)
    {
        Finalist[] finite = [.. finalists.Where(finalist => double.IsFinite(finalist.Candidate.Score))];
        Finalist[] ranked = [.. finite.OrderBy(finalist => (finalist.Miss, -finalist.Candidate.Score)).DefaultIfEmpty(finalists[0])];
        IEnumerable<Candidate> best = ranked.Where((finalist, place) => place == 0 || finalist.Miss == 0).Select(entry => entry.Candidate);
        return new StrategyOutcome([.. best.DistinctBy(candidate => candidate.Start)], cost)
        {
            Substitutes = [.. ranked.Skip(1).Select(finalist => finalist.Candidate)],
        };
    }
}
