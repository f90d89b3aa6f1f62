using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// Spends a budget on many starts side by side. They run in groups, weak ones are dropped at reviews, good ones go on with more careful
/// scores, and new groups take the room that is freed.
/// <para>
/// Every group has one round out at all times, so a cluster never waits for a whole generation. Rounds are told in an order fixed by
/// ticks, which count turns and not time. The budget decides only where this endless sequence is cut, so a run can be extended.
/// </para>
/// </summary>
internal sealed class Exploration : IStrategy
{
    // A new group takes this share of the pace.
    private const double GroupShare = 1.0 / 3;

    // Refinements mutate by a share of the first mutations. The ordinary search's are small already, so they count this many times.
    private const double OrdinaryWidening = 16;

    private readonly SearchSettings settings;
    private readonly SearchLog log;
    private readonly ExplorationPlan plan;
    private readonly Standings standings = new();
    private readonly StartFactory factory;
    private readonly Standing ordinary;

    // In the order in which they are due.
    private readonly List<StartGroup> groups = [];
    private readonly Journal<StartRecord> ended = new("starts");
    private long tick;
    private long spent;
    private long budget;
    private bool stopped;

    // Before any start, the ordinary search's champion is reviewed like one, to be compared with them.
    private Round? opening;
    private ExplorationFinal? final;

    /// <summary>Begins where the ordinary search ended.</summary>
    public Exploration(IProblem problem, SearchSettings settings, SearchLog log, StrategyOutcome first)
        : this(problem, settings, log, StandingOf(first.Best[0], problem.Space, settings))
    {
        spent = first.Cost;
        BudgetUsed = Training.LeastBudget(problem, settings);
        opening = Round.Of(plan.Review, [ordinary.Candidate.Genome], plan.ReviewKey);
    }

    private Exploration(IProblem problem, SearchSettings settings, SearchLog log, Standing ordinary)
    {
        this.settings = settings;
        this.log = log;
        this.ordinary = ordinary;
        plan = new ExplorationPlan(problem, settings);
        factory = new StartFactory(problem, settings, plan, standings);
        budget = settings.Budget ?? 0;
        GenerationsAsked = settings.Generations;
    }

    public static Stage Stage { get; } = new(
        (context, first) => context.Settings.Budget is null ? null
            : new Exploration(context.Problem, context.Settings, context.Log, first!),
        (context, reader, _, pages) => Load(context.Problem, context.Settings, context.Log, reader, pages));

    public int Generations => log.History.Count - (ended.Count == 0 ? log.History.Count : ended.Rows[0].Generations);

    /// <summary>The least budget with which the rounds told so far are all run.</summary>
    public long BudgetUsed { get; private set; }

    public int GenerationsAsked { get; private init; }

    public double[] Incumbent => (opening is null ? standings.Best[0] : ordinary).Candidate.Genome;

    public double IncumbentScore => standings.Best[0].Candidate.Score;

    public StrategyOutcome? Outcome { get; private set; }

    /// <summary>What is spent, what is out, and what the final may take.</summary>
    private long BudgetNeeded
    {
        get
        {
            double pending = opening is null ? groups.Sum(group => group.RoundCost) : plan.Review.Cost;
            return spent + (long)(pending + ExplorationFinal.MostCost(plan));
        }
    }

    private bool HasEnded => stopped || BudgetNeeded > budget || log.HasReached(settings.Target);

    public static Exploration Load(IProblem problem, SearchSettings settings, SearchLog log, BinaryReader reader, IPageStore? pages)
    {
        var loaded = new Exploration(problem, settings, log, Standing.Load(reader, problem.Space.Dimension))
        {
            GenerationsAsked = reader.ReadInt32(),
            BudgetUsed = reader.ReadInt64(),
            tick = reader.ReadInt64(),
            spent = log.Cost,
        };
        loaded.standings.Load(reader, problem.Space.Dimension);
        loaded.factory.Load(reader);
        loaded.ended.Load(reader, pages, StartRecord.Load);
        loaded.groups.AddRange(reader.ReadList(() => StartGroup.Load(reader, loaded.plan, problem.Space, settings)));
        return loaded;
    }

    public IReadOnlyList<Round> Ask()
    {
        if (Outcome is not null) return [];
        if (!HasEnded) return opening is null ? groups.ConvertAll(group => group.Ask()) : [opening];
        if (opening is not null)
        {
            Outcome = new StrategyOutcome([ordinary.Candidate], spent);
            return [];
        }

        final ??= new ExplorationFinal(ordinary.Candidate, Challengers(), plan, log);
        return final.Waiting;
    }

    public void Tell(Tally[] tallies)
    {
        if (final is not null)
        {
            final.Tell(tallies);
            Outcome = final.Outcome;
            return;
        }

        BudgetUsed = Math.Max(BudgetUsed, BudgetNeeded);
        spent += Tally.TotalCost(tallies);
        if (opening is not null) TellOpening(opening, tallies);
        else TellGroup(groups[0], tallies);
        AddGroups();
    }

    public void Stop() => stopped = true;

    /// <summary>Lowers the budget to <see cref="BudgetUsed"/>.</summary>
    public void EndBudget() => budget = Math.Min(budget, BudgetUsed);

    /// <summary>The starts that have ended so far. Any thread may read this while more end.</summary>
    public IReadOnlyList<StartRecord> EndedRecords() => ended.Rows;

    /// <summary>The other starts. The final is a last review for those that took part, but stays out of the state that is saved.</summary>
    public IReadOnlyList<StartRecord> RunningRecords() => [.. Running().Select(RecordAfterFinal)];

    public void Save(BinaryWriter writer, IPageStore? pages)
    {
        ordinary.Save(writer);
        writer.Write(GenerationsAsked);
        writer.Write(BudgetUsed);
        writer.Write(tick);
        standings.Save(writer);
        factory.Save(writer);
        ended.Save(writer, pages, (target, record) => record.Save(target));
        writer.WriteList(groups, group => group.Save(writer));
    }

    private static Standing StandingOf(Candidate champion, SearchSpace space, SearchSettings settings)
    {
        double mutation = OrdinaryWidening * settings.Mutation;
        return new Standing(champion, mutation, Array.ConvertAll(space.Scales, scale => scale * mutation));
    }

    private IEnumerable<Start> Running() => groups.SelectMany(group => group.Starts);

    private StartRecord RecordAfterFinal(Start start)
    {
        if (final?.BestOf(start.Record.Number) is not { } finalist) return start.Record;
        bool isItsBest = double.IsNaN(start.Record.Value) || finalist.Score > start.BestScore;
        return isItsBest ? start.Record with { Value = finalist.Value } : start.Record;
    }

    private IEnumerable<Candidate> Challengers()
    {
        IEnumerable<Candidate> running = Running()
            .Where(start => double.IsFinite(start.RecentScore))
            .OrderByDescending(start => start.RecentScore)
            .Take(ExplorationFinal.MostRunning)
            .Select(start => new Candidate(start.Finalists(2).Last(), double.NaN, double.NaN, start.Record.Number));
        return standings.Best.Select(standing => standing.Candidate).Where(candidate => candidate.Start != 0).Concat(running);
    }

    private void TellOpening(Round round, Tally[] tallies)
    {
        double score = double.IsFinite(tallies[0].Score) ? tallies[0].Score : double.MinValue;
        standings.Offer(ordinary with { Candidate = ordinary.Candidate with { Score = score, Value = tallies[0].Shown } });
        ended.Add(new StartRecord(Number: 0, Parent: null, settings.Population, settings.Mutation, Began: 0)
        {
            Generations = log.History.Count,
            Cost = spent,
            Ended = spent,
            Value = tallies[0].Shown,
            State = double.IsFinite(tallies[0].Score) ? StartState.Converged : StartState.Diverged,
        });
        Record(round, tallies, log.History[^1].Mutation, running: 1);
        opening = null;
    }

    private void TellGroup(StartGroup group, Tally[] tallies)
    {
        Round round = group.Ask();
        int running = groups.Sum(other => other.Starts.Count);
        double mutation = group.Starts.Select(start => start.Mutation).Order().ElementAt(group.Starts.Count / 2);
        groups.RemoveAt(0);
        tick = group.Due;
        foreach (Start start in group.Starts) start.Record = start.Record with { Ended = spent };
        if (group.InReview)
        {
            standings.Review(group, tallies);
            foreach (Start start in group.Starts.Where(start => start.Record.State != StartState.Running)) ended.Add(start.Record);
            group.EndReview();
        }
        else
        {
            group.TellGeneration(tallies);
        }

        Record(round, tallies, mutation, running);
        if (group.Starts.Count > 0) Enqueue(group);
    }

    private void Record(Round round, Tally[] tallies, double mutation, int running)
    {
        var ranking = Ranking.Of(tallies);
        var record = new GenerationRecord(
            log.History.Count + 1,
            spent,
            Incumbent: standings.Best[0].Candidate.Value,
            Best: tallies[ranking.Order[0]].Shown,
            Median: tallies[ranking.Middle].Shown,
            mutation,
            Diverged: tallies.Length - ranking.Finite,
            running);
        log.Add(record, round, tallies);
    }

    /// <summary>Adds groups while one fits into the pace.</summary>
    private void AddGroups()
    {
        double pace = plan.Pace(spent);
        while (groups.Sum(CostPerTick) < pace * (1 - GroupShare)) Enqueue(factory.Next(pace * GroupShare, spent));
    }

    private double CostPerTick(StartGroup group) =>
        group.GenerationCost / plan.Ticks(group.GenerationCost, plan.Scoring(group.Phase), spent);

    private void Enqueue(StartGroup group)
    {
        group.Due = tick + plan.Ticks(group.RoundCost, group.Workload, spent);
        groups.Insert(groups.FindLastIndex(other => other.Due <= group.Due) + 1, group);
    }
}
