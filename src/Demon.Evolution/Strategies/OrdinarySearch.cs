using Demon.Evolution.Constraints;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies;

/// <summary>One search from the problem's start for the generations asked, and then a final among its best on new noise.</summary>
internal sealed class OrdinarySearch(IProblem problem, SearchSettings settings, SearchLog log) : IStrategy
{
    // The search has converged when best and median have been within the tolerance for this many generations.
    private const int ConvergedFor = 10;

    private readonly SearchSpace space = problem.Space;
    private readonly StagedSearch search = new(problem.Space, settings);
    private readonly AdaptiveSampling sampling = new(problem.MaxLevel);
    private Lagrangian lagrangian = Lagrangian.First(problem.Scoring(0).Constraints, problem.Space.Dimension);
    private ConstrainedFinal? constrainedFinal;
    private double[]? population;
    private Round? asked;
    private bool stopped;

    // See Convergence. None of this is saved, so a resumed search repeats its last check.
    private int checkedAt;
    private long checkCost;
    private bool passedCheck;

    // See ClosingGenerations. None of this is saved.
    private StagedSearch? closing;
    private Lagrangian? closingLagrangian;
    private int closingDone;
    private long closingCost;

    public static Stage Stage { get; } = new((context, _) => new OrdinarySearch(context.Problem, context.Settings, context.Log), Load);

    public int Generations { get; private set; }

    public double[] Incumbent => search.Finalists()[0];

    public double IncumbentScore { get; private set; } = double.NaN;

    public StrategyOutcome? Outcome { get; private set; }

    private bool HasEnded =>
        stopped || Generations >= settings.Generations || log.HasReached(settings.Target) || IsWithinTolerance || passedCheck;

    private bool IsChecking => settings.StopsWhenConverged && search.HasLongAverage && !HasEnded && checkedAt < Generations
        && Convergence.IsDue(log.History, space);

    /// <summary>All effort so far. That of a check enters the history with the next generation.</summary>
    private long Cost => log.Cost + checkCost + closingCost;

    private bool IsWithinTolerance => settings.Tolerance is { } tolerance && Generations >= ConvergedFor
        && log.History.TakeLast(ConvergedFor).All(record => Math.Abs(record.Best - record.Median) <= tolerance);

    private bool IsClosing => !stopped && closingDone < ClosingGenerations(space, Generations);

    /// <summary>The effort of the whole search if its scoring never grows and nothing diverges.</summary>
    public static double LeastCost(IProblem problem, SearchSettings settings)
    {
        // The optimiser's finalists, twice over after a closing, and the start, the fallbacks and the best genome seen.
        int finalists = 2 * (IOptimiser.MostFinalists + 1) + 2 + problem.Space.Fallbacks.Count;
        double generations = settings.Generations + ClosingGenerations(problem.Space, settings.Generations);
        double final = problem.Scoring(0).Constraints.Count == 0
            ? (double)finalists * problem.Final(0).Cost
            : (double)finalists * problem.Selection(0).Cost + ConstrainedFinal.MostCost(problem, groups: 1);
        return generations * settings.Population * problem.Scoring(0).Cost + final;
    }

    public IReadOnlyList<Round> Ask(Capacity capacity)
    {
        // A search that was begun without a budget is not left out when it gets one.
        if (settings.LeavesOutOrdinarySearch && Generations == 0)
            Outcome ??= new StrategyOutcome([Unscored(space.Start)], Cost: 0);
        return Outcome is null ? [asked ??= NextRound()] : [];
    }

    public void Tell(Round round, double[] answer)
    {
        if (!ReferenceEquals(round, asked)) return;
        Tally[] tallies = Tally.ReadAll(answer, round);
        asked = null;
        if (IsChecking) TellCheck(tallies);
        else if (!HasEnded) TellGeneration(round, tallies);
        else if (IsClosing) TellClosing(round, tallies);
        else if (constrainedFinal is null) TellFinal(round, tallies);
        else constrainedFinal.Tell(round, answer);
        Outcome ??= constrainedFinal?.Outcome;
    }

    public void Stop()
    {
        if (HasEnded) return;
        stopped = true;
        asked = null;
    }

    public void Save(BinaryWriter writer, IPageStore? pages)
    {
        writer.Write(Generations);
        sampling.Save(writer);
        search.Save(writer);
        lagrangian.Save(writer);
    }

    private static OrdinarySearch Load(SearchContext context, BinaryReader reader, int version, IPageStore? pages)
    {
        var loaded = new OrdinarySearch(context.Problem, context.Settings, context.Log)
        {
            Generations = version == 1 ? context.Log.History.Count : reader.ReadInt32(),
        };
        loaded.sampling.Load(reader);
        loaded.search.Load(reader, version);
        loaded.lagrangian = Lagrangian.Load(reader, context.Problem.Scoring(0).Constraints, loaded.space.Dimension);
        return loaded;
    }

    /// <summary>
    /// A short run may end before the parameters after the leading ones have had their turn. They are owed a quarter of its length, and
    /// get what is missing on a copy of the search. The search itself stays as it was, so a longer run can still continue from it.
    /// </summary>
    private static int ClosingGenerations(SearchSpace space, int generations)
    {
        int owed = (generations + 3) / 4;
        int had = Math.Max(0, generations - space.LeadingGenerations);
        return Math.Max(0, owed - had);
    }

    private Round NextRound()
    {
        if (IsChecking) return Check();
        if (!HasEnded) return GenerationOf(search, Generations);
        if (!IsClosing) return lagrangian.IsEmpty ? Final() : (constrainedFinal ??= NewConstrainedFinal()).Waiting[0];
        closing ??= search.Copy();
        closing.FreeAll();
        return GenerationOf(closing, Generations + closingDone);
    }

    private Round GenerationOf(StagedSearch breeder, int number) =>
        new(problem.Scoring(sampling.Level), PopulationOf(breeder), NoiseKey.For(settings.Seed, Purpose.Scoring, number));

    private Population PopulationOf(StagedSearch breeder)
    {
        if (SeededPopulation.Suits(breeder)) return SeededPopulation.Of(breeder);
        population ??= new double[settings.Population * space.Dimension];
        breeder.BreedInParallel(0, population);
        return new ListedPopulation(population, space.Dimension);
    }

    /// <summary>The last finalist is left out: it is where the stage set out from.</summary>
    private Round Check() =>
        Round.Of(problem.Selection(sampling.Level), search.Finalists()[..^1], NoiseKey.For(settings.Seed, Purpose.Check, Generations));

    private Round Final()
    {
        List<double[]> finalists =
            [.. closing?.Finalists() ?? [], .. search.Finalists(), space.Start, .. space.Fallbacks, log.BestSeen.Genome];
        return Round.Of(problem.Final(sampling.Level), finalists, NoiseKey.For(settings.Seed, Purpose.Selection, Generations));
    }

    /// <summary>The start is left out of the group, since it joins the final as it is.</summary>
    private ConstrainedFinal NewConstrainedFinal()
    {
        List<double[]> genomes = [.. closing?.Finalists() ?? [], .. search.Finalists()];
        Candidate[] group = [.. genomes.Where((genome, i) => i == 0 || !genome.SequenceEqual(space.Start)).Select(Unscored)];
        return new ConstrainedFinal([group], new SearchContext(problem, settings, log), sampling.Level, Cost);
    }

    private Candidate Unscored(double[] genome) =>
        new(genome, double.NaN, double.NaN, Start: 0) { Lagrangian = closingLagrangian ?? lagrangian };

    private void TellGeneration(Round round, Tally[] tallies)
    {
        lagrangian = lagrangian.After(round, tallies);
        Tally[] penalised = lagrangian.Penalised(tallies);
        var ranking = Ranking.Of(penalised);
        Generations++;
        IncumbentScore = tallies[0].Score;
        var record = new GenerationRecord(
            Generations,
            Cost + Tally.TotalCost(tallies),
            Incumbent: tallies[0].Shown,
            Best: tallies[ranking.Order[0]].Shown,
            Median: tallies[ranking.Middle].Shown,
            search.Mutation,
            Diverged: tallies.Length - ranking.Finite);
        log.Add(record);
        checkCost = 0;
        log.BestSeen.Offer(round, tallies);
        sampling.Observe(penalised, ranking);
        search.Tell(ranking);
    }

    private void TellCheck(Tally[] tallies)
    {
        checkedAt = Generations;
        checkCost = Tally.TotalCost(tallies);
        passedCheck = Convergence.IsShownBy(tallies, lagrangian);
    }

    private void TellClosing(Round round, Tally[] tallies)
    {
        closingLagrangian = (closingLagrangian ?? lagrangian).After(round, tallies);
        closing!.Tell(Ranking.Of(closingLagrangian.Penalised(tallies)));
        closingCost += Tally.TotalCost(tallies);
        closingDone++;
    }

    private void TellFinal(Round round, Tally[] tallies)
    {
        int bestSeen = tallies.Length - 1;
        int eligible = log.BestSeen.Repeats(tallies[bestSeen].Score) ? tallies.Length : bestSeen;
        var ranking = Ranking.Of(tallies.AsSpan(0, eligible));
        int champion = ranking.Order[0];

        // A score may hold a penalty that the user is not shown, and what they see must not fall below the start or a fallback.
        for (int i = bestSeen - space.Fallbacks.Count - 1; i < bestSeen; i++)
        {
            if (problem.GuardsValue && tallies[i].Shown > tallies[champion].Shown) champion = i;
        }

        Candidate Finalist(int i) => new(round.Genome(i).ToArray(), tallies[i].Score, tallies[i].Shown, Start: 0);
        IEnumerable<int> others = ranking.Order.Take(ranking.Finite).Where(i => i != champion);
        Outcome = new StrategyOutcome([Finalist(champion)], Cost + Tally.TotalCost(tallies))
        {
            Substitutes = [.. others.Select(Finalist)],
        };
    }
}
