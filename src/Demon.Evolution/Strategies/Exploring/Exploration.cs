using Demon.Evolution.Constraints;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// Spends a budget on many starts. Islands run them in stints, which follow each other in an endless sequence of <see cref="Block"/>s.
/// Blocks may finish in any order, but are accounted for in the order of the sequence, with a row of the history each. The budget decides
/// only where the sequence is cut, so a run can be extended.
/// </summary>
internal sealed class Exploration : IStrategy
{
    // Refinements mutate by a share of the first mutations. The ordinary search's are small already, so they count this many times.
    private const double OrdinaryWidening = 16;

    private readonly SearchContext context;
    private readonly BudgetPlan plan;
    private readonly long costOfFinal;
    private readonly Standings standings = new();
    private readonly Standing ordinary;
    private readonly Journal<StartRecord> ended = new("starts");

    // The unreviewed finalists of the starts that a checkpoint of format 2 had in hand. They take part in every final.
    private List<Standing> inherited = [];
    private BlockWindow? window;
    private long spent;
    private long budget;
    private bool stopped;

    // Before any start, the ordinary search's champion is reviewed like one, to be compared with them.
    private Round? opening;
    private IFinal? final;

    private Exploration(SearchContext context, Standing ordinary)
    {
        this.context = context;
        this.ordinary = ordinary;
        plan = BudgetPlan.Of(context.Problem, context.Settings);
        costOfFinal = CostOfFinal(context.Problem, plan);
        budget = context.Settings.Budget ?? 0;
        GenerationsAsked = context.Settings.StopsWhenConverged ? context.Log.History.Count : context.Settings.Generations;
    }

    public static Stage Stage { get; } = new(Begin, Load);

    public int Generations => ended.Count == 0 ? 0 : Log.History.Count - ended.Rows[0].Generations;

    public long Steps { get; private set; }

    /// <summary>The least budget with which the blocks accounted for so far are all run.</summary>
    public long BudgetUsed { get; private set; }

    public int GenerationsAsked { get; private init; }

    /// <summary>How many starts have begun, the ordinary search apart.</summary>
    public int StartCount { get; private set; }

    public double[] Incumbent => (opening is null ? standings.Best[0] : ordinary).Candidate.Genome;

    public double IncumbentScore => standings.Best[0].Candidate.Score;

    public StrategyOutcome? Outcome { get; private set; }

    private SearchLog Log => context.Log;

    /// <summary>The budget that the next step needs: what is allotted up to its end, and what the final may take.</summary>
    private long BudgetNeeded => (window?.First.After ?? spent + plan.Review.Cost) + costOfFinal;

    private bool HasEnded => stopped || BudgetNeeded > budget || Log.HasReached(context.Settings.Target);

    /// <summary>The least budget for which a search without an ordinary one runs a stint.</summary>
    public static long LeastCost(IProblem problem, SearchSettings settings)
    {
        var plan = BudgetPlan.Of(problem, settings);
        return Block.First(plan, plan.Review.Cost).After + CostOfFinal(problem, plan);
    }

    public IReadOnlyList<Round> Ask(Capacity capacity)
    {
        if (Outcome is not null) return [];
        if (!HasEnded) return opening is null ? window!.Ask(budget - costOfFinal, capacity) : [opening];
        if (opening is not null)
        {
            Outcome = new StrategyOutcome([ordinary.Candidate], spent);
            return [];
        }

        final ??= NewFinal();
        return final.Waiting;
    }

    public void Tell(Round round, double[] answer)
    {
        if (final is not null)
        {
            final.Tell(round, answer);
            Outcome = final.Outcome;
        }
        else if (opening is not null)
        {
            TellOpening(Tally.ReadAll(answer, round));
        }
        else if (window!.Tell(round, answer))
        {
            Steps++;
        }
    }

    public bool Account()
    {
        if (HasEnded || window?.FindingsOfFirst is not { } found) return false;
        BudgetUsed = Math.Max(BudgetUsed, BudgetNeeded);
        StartRecord Placed(StartRecord record) => Findings.Placed(record, number => StartCount - 1 - number, spent);
        HashSet<StartRecord> listed = [.. found.Ended];
        foreach (StartRecord record in found.Ended) ended.Add(Placed(record));
        foreach ((Standing standing, StartRecord provisional) in found.Best)
        {
            StartRecord record = Placed(provisional);
            bool entered = standings.Offer(standing with { Candidate = standing.Candidate with { Start = record.Number } }, record.Parent);
            if (entered && record.State != StartState.Running && !listed.Contains(provisional)) ended.Add(record);
        }

        int starts = Math.Max(1, found.Begun);
        window.RemoveFirst(Placed);
        if (window.First.Index == 0) window.BeginCycle(standings.Best);
        StartCount += found.Begun;
        spent += found.Cost;
        Log.BestSeen.Offer(found.BestSeen);
        double best = found.Best.Count > 0 ? found.Best[0].Standing.Candidate.Value : double.NaN;
        Record(best, found.Median, found.Mutation, found.Diverged, starts);
        return true;
    }

    public void Stop() => stopped = true;

    /// <summary>Lowers the budget to <see cref="BudgetUsed"/>.</summary>
    public void EndBudget() => budget = Math.Min(budget, BudgetUsed);

    /// <summary>The listed starts that have ended so far. Any thread may read this while more end.</summary>
    public IReadOnlyList<StartRecord> EndedRecords() => ended.Rows;

    /// <summary>The start that the resident has in hand, if any.</summary>
    public IReadOnlyList<StartRecord> RunningRecords() =>
        [.. (window?.Resident.Starts ?? []).Select(start => start.Record).Where(record => record.Number != 0)];

    public void Save(BinaryWriter writer, IPageStore? pages)
    {
        ordinary.Save(writer);
        writer.Write(GenerationsAsked);
        writer.Write(BudgetUsed);
        standings.Save(writer);
        writer.Write(StartCount);
        ended.Save(writer, pages, (target, record) => record.Save(target));
        writer.WriteList(inherited, standing => standing.Save(writer));
        window!.Save(writer);
    }

    private static Exploration? Begin(SearchContext context, StrategyOutcome? first)
    {
        if (context.Settings.Budget is null) return null;
        double mutation = OrdinaryWidening * context.Settings.Mutation;
        var ordinary = new Standing(first!.Best[0], mutation, Array.ConvertAll(context.Problem.Space.Scales, scale => scale * mutation));
        var begun = new Exploration(context, ordinary)
        {
            spent = first.Cost,
            BudgetUsed = Training.LeastBudget(context.Problem, context.Settings),
        };
        begun.opening = Round.Of(begun.plan.Review, [ordinary.Candidate.Genome], begun.plan.ReviewKey);
        return begun;
    }

    private static Exploration Load(SearchContext context, BinaryReader reader, int version, IPageStore? pages)
    {
        var plan = BudgetPlan.Of(context.Problem, context.Settings);
        var loaded = new Exploration(context, Standing.Load(reader, plan))
        {
            GenerationsAsked = reader.ReadInt32(),
            BudgetUsed = reader.ReadInt64(),
            spent = context.Log.Cost,
        };
        if (version == 2)
        {
            (loaded.StartCount, loaded.inherited) = SecondFormatBudget.Read(reader, pages, plan, loaded.standings, loaded.ended);

            // The sequence goes on from the budget that the run had needed, so that this budget still repeats its result.
            loaded.BeginSequence(Math.Max(loaded.spent, loaded.BudgetUsed - loaded.costOfFinal));
            return loaded;
        }

        loaded.standings.Load(reader, plan);
        loaded.StartCount = reader.ReadInt32();
        loaded.ended.Load(reader, pages, StartRecord.Load);
        loaded.inherited = reader.ReadList(() => Standing.Load(reader, plan));
        loaded.window = BlockWindow.Load(reader, plan, context.Problem.Regions);
        return loaded;
    }

    private static long CostOfFinal(IProblem problem, BudgetPlan plan) => plan.IsConstrained
        ? ConstrainedFinal.MostCost(problem, groups: CorrectedStarts(plan) + (plan.Settings.LeavesOutOrdinarySearch ? 0 : 1))
        : ExplorationFinal.MostCost(problem, plan.Settings);

    /// <summary>A correction is dear, so only so many of the best starts get one, beside the ordinary champion.</summary>
    private static int CorrectedStarts(BudgetPlan plan) => plan.Settings.IsExpensive ? 1 : 2;

    private IFinal NewFinal()
    {
        IEnumerable<Candidate> challengers =
            standings.Best.Concat(inherited).Select(standing => standing.Candidate).Where(candidate => candidate.Start != 0);
        if (!plan.IsConstrained) return new ExplorationFinal(ordinary.Candidate, challengers, context);

        // The champion of an ordinary search that was left out is the start, which joins any final.
        List<Candidate> corrected = [.. challengers.Take(CorrectedStarts(plan))];
        if (corrected.Count == 0 || ordinary.Candidate.Lagrangian.Generations > 0) corrected.Insert(0, ordinary.Candidate);
        return new ConstrainedFinal([.. corrected.Select(candidate => new[] { candidate })], context, level: 0, Log.Cost);
    }

    private void BeginSequence(long allotted)
    {
        window = new BlockWindow(plan, context.Problem.Regions, Block.First(plan, allotted));
        window.BeginCycle(standings.Best);
    }

    private void TellOpening(Tally[] tallies)
    {
        Tally review = ordinary.Candidate.Lagrangian.Merits(tallies)[0];
        bool isFinite = double.IsFinite(review.Score);
        BudgetUsed = Math.Max(BudgetUsed, BudgetNeeded);
        spent += Tally.TotalCost(tallies);
        standings.Offer(ordinary with
        {
            Candidate = ordinary.Candidate with { Score = isFinite ? review.Score : double.MinValue, Value = review.Shown },
        });
        ended.Add(new StartRecord(Number: 0, Parent: null, context.Settings.Population, context.Settings.Mutation, Began: 0)
        {
            Generations = Log.History.Count,
            Cost = spent,
            Ended = spent,
            Value = review.Shown,
            State = isFinite ? StartState.Converged : StartState.Diverged,
        });
        Log.BestSeen.Offer(opening!, tallies);
        double mutation = Log.History is [.., var last] ? last.Mutation : context.Settings.Mutation;
        Record(review.Shown, review.Shown, mutation, diverged: isFinite ? 0 : 1, starts: 1);
        opening = null;
        BeginSequence(spent);
    }

    private void Record(double best, double median, double mutation, int diverged, int starts) => Log.Add(
        new GenerationRecord(Log.History.Count + 1, spent, standings.Best[0].Candidate.Value, best, median, mutation, diverged, starts));
}
