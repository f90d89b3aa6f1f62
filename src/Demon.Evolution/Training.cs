using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies;
using Demon.Evolution.Strategies.Exploring;

namespace Demon.Evolution;

/// <summary>The end of a training.</summary>
/// <param name="Champion">The finalist that did best on new noise.</param>
/// <param name="Validation">The answer to <see cref="IProblem.Validation"/>, on noise that the search has not seen.</param>
/// <param name="Cost">The effort of all generations and finals, without the validation.</param>
internal sealed record TrainingOutcome(double[] Champion, double[] Validation, long Cost)
{
    /// <summary>The next best different genomes that a budget found, best first.</summary>
    public IReadOnlyList<Candidate> RunnersUp { get; init; } = [];

    /// <summary>The number of the start that found the champion; 0 is the ordinary search.</summary>
    public int ChampionStart { get; init; }

    /// <summary>The genomes that did better in the final, and then failed their validation.</summary>
    public IReadOnlyList<Rejection> Rejected { get; init; } = [];
}

/// <summary>A finalist, and the answer to the validation that it failed.</summary>
internal sealed record Rejection(Candidate Candidate, double[] Validation);

/// <summary>A copy of what a training has to show at one moment. Any thread may read it.</summary>
/// <param name="History">Every generation.</param>
/// <param name="Incumbent">The best guess so far.</param>
/// <param name="Ended">The starts of a budget that have ended.</param>
/// <param name="Running">The others.</param>
/// <param name="BudgetUsed">See <see cref="Training.BudgetUsed"/>.</param>
internal sealed record TrainingSnapshot(
    IReadOnlyList<GenerationRecord> History,
    double[] Incumbent,
    IReadOnlyList<StartRecord> Ended,
    IReadOnlyList<StartRecord> Running,
    long? BudgetUsed)
{
    /// <summary>How many starts of a budget have begun, the ordinary search apart. Of very many, not all are listed.</summary>
    public int Begun { get; init; }

    /// <summary>How many are listed, the ordinary search included.</summary>
    public int StartCount => Ended.Count + Running.Count;

    /// <summary>Every start of a budget, sorted by its number for each call.</summary>
    public IReadOnlyList<StartRecord> Starts => [.. Ended.Concat(Running).OrderBy(record => record.Number)];
}

/// <summary>
/// A whole search as a sequence of rounds: the ordinary search, then many starts for as long as a budget lasts, and last the champion's
/// validation. It computes no score itself, and belongs to one thread at a time.
/// </summary>
internal sealed class Training
{
    // Each stage begins with the outcome of the one before it. The order is part of the stored format.
    private static readonly Stage[] Stages = [OrdinarySearch.Stage, Exploration.Stage];

    private readonly IProblem problem;
    private readonly SearchLog log;
    private readonly SearchContext context;
    private readonly List<IStrategy> begun = [];
    private readonly List<Rejection> rejected = [];
    private Round? validation;
    private bool isInLastStage;

    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public Training(IProblem problem, SearchSettings settings)
    {
        settings.Validate(problem.Space.Dimension);
        this.problem = problem;
        Settings = settings;
        log = new SearchLog(problem.Space.Dimension, isConstrained: problem.Scoring(0).Constraints.Count > 0);
        context = new SearchContext(problem, settings, log);
        begun.Add(Stages[0].Begin(context, null)!);
    }

    public SearchSettings Settings { get; }

    /// <summary>It may change at any time, and never changes a result.</summary>
    public Capacity Capacity { get; set; } = Capacity.Unknown;

    /// <summary>A count that grows with any progress within a generation that a checkpoint would keep.</summary>
    public long Steps => Strategy.Steps;

    /// <summary>Generations completed, those of a budget's starts included.</summary>
    public int Generation => log.History.Count;

    /// <summary>Generations that the ordinary search has completed.</summary>
    public int OrdinaryGenerations => begun[0].Generations;

    /// <summary>The least budget with which a training comes this far. Null until a budget's starts have had a generation.</summary>
    public long? BudgetUsed => Explored?.BudgetUsed;

    /// <summary>How many starts of a budget have begun, the ordinary search apart.</summary>
    public int StartsBegun => Explored?.StartCount ?? 0;

    /// <summary>
    /// What <see cref="SearchSettings.Generations"/> was when a budget's starts began, or where the search had converged. They build on
    /// it, so it must stay.
    /// </summary>
    public int? FixedGenerations => Explored?.GenerationsAsked;

    /// <summary>Whether the search ended within its first stage, and its champion has moved the leading parameters alone.</summary>
    public bool ChampionIsOfFirstStage
    {
        get
        {
            SearchSpace space = problem.Space;
            bool hasStages = space.Leading > 0 && space.Leading < space.Dimension;
            if (Outcome is null || !hasStages || OrdinaryGenerations > space.LeadingGenerations) return false;
            return Outcome.Champion.AsSpan(space.Leading).SequenceEqual(space.Start.AsSpan(space.Leading));
        }
    }

    public IReadOnlyList<GenerationRecord> History => log.History;

    /// <summary>The best guess so far.</summary>
    public double[] Incumbent => Strategy.Incumbent;

    /// <summary>Its score in the generation that was told last.</summary>
    public double IncumbentScore => Strategy.IncumbentScore;

    /// <summary>Null until the validation has been told.</summary>
    public TrainingOutcome? Outcome { get; private set; }

    private IStrategy Strategy => begun[^1];

    private Exploration? Explored => begun.OfType<Exploration>().FirstOrDefault(exploration => exploration.Generations > 0);

    /// <summary>The smallest budget that covers the ordinary search, unless its scoring grows.</summary>
    public static long LeastBudget(IProblem problem, SearchSettings settings) =>
        settings.LeavesOutOrdinarySearch ? Exploration.LeastCost(problem, settings) : (long)OrdinarySearch.LeastCost(problem, settings);

    /// <summary>Reads what <see cref="Save"/> wrote for the same problem and settings; only when to end may differ.</summary>
    /// <exception cref="InvalidDataException">The state belongs to a search of another size.</exception>
    public static Training Load(
        IProblem problem, SearchSettings settings, BinaryReader reader, int version = StateFormat.Version, IPageStore? pages = null)
    {
        var training = new Training(problem, settings);
        training.log.Load(reader, version, pages);
        training.begun.Clear();
        do training.begun.Add(Stages[training.begun.Count].Load(training.context, reader, version, pages));
        while (training.begun.Sum(strategy => strategy.Generations) < training.Generation);
        return training;
    }

    /// <summary>One round that can be evaluated now, or null at the end. It serves a caller that evaluates one round at a time.</summary>
    public Round? Ask()
    {
        while (true)
        {
            IReadOnlyList<Round> rounds = AskAll();
            if (!Account()) return rounds.Count > 0 ? rounds[0] : null;
        }
    }

    /// <summary>
    /// All rounds that can be evaluated now. A round stays the same object, with the same genomes, until it is told or is no longer
    /// listed. Call <see cref="Account"/> after this, and ask again if that adds a generation.
    /// </summary>
    public IReadOnlyList<Round> AskAll()
    {
        if (Outcome is not null) return [];
        IReadOnlyList<Round> rounds = Strategy.Ask(Capacity);
        if (Strategy.Outcome is not { } chosen) return rounds;
        if (!isInLastStage)
        {
            BeginNextStage(chosen);
            return AskAll();
        }

        // A substitute meets the noise that its predecessor failed on. With new noise, one of several alike would pass by luck.
        double[] champion = Champion(chosen).Genome;
        return [validation ??= Round.Of(problem.Validation(champion), [champion], NoiseKey.For(Settings.Seed, Purpose.Validation))];
    }

    /// <summary>Adds the next generation to the history if its work is done, and says whether it did.</summary>
    public bool Account() => Strategy.Account();

    /// <summary>Takes the answer to the round that <see cref="Ask"/> gives.</summary>
    public void Tell(double[] answer) => Tell(Ask() ?? throw new InvalidOperationException("The training has ended."), answer);

    /// <summary>Takes the answer to any round that <see cref="AskAll"/> listed last.</summary>
    public void Tell(Round round, double[] answer)
    {
        if (Strategy.Outcome is not { } chosen)
        {
            Strategy.Tell(round, answer);
            return;
        }

        Candidate champion = Champion(chosen);
        if (rejected.Count < chosen.Substitutes.Count && !problem.Survived(champion.Genome, answer))
        {
            rejected.Add(new Rejection(champion, answer));
            validation = null;
            return;
        }

        Outcome = new TrainingOutcome(champion.Genome, answer, chosen.Cost)
        {
            RunnersUp = [.. chosen.Best.Except([champion, .. rejected.Select(rejection => rejection.Candidate)])],
            ChampionStart = champion.Start,
            Rejected = rejected,
        };
    }

    /// <summary>Runs no further generation, and goes on to the final and the validation.</summary>
    public void Stop()
    {
        isInLastStage = true;
        Strategy.Stop();
    }

    /// <summary>
    /// Lowers the budget to <see cref="BudgetUsed"/>, which therefore repeats the result. The ordinary search is not cut short.
    /// </summary>
    public void EndBudget()
    {
        // Without the ordinary search, a budget needs one generation to have anything to repeat.
        if (Settings.LeavesOutOrdinarySearch && Generation == 0) return;
        isInLastStage = true;
        (Strategy as Exploration)?.EndBudget();
    }

    public TrainingSnapshot Snapshot() =>
        new(History, Incumbent, Explored?.EndedRecords() ?? [], Explored?.RunningRecords() ?? [], BudgetUsed)
        {
            Begun = StartsBegun,
        };

    /// <summary>Writes the state after the last completed generation. The final and the validation are simply repeated.</summary>
    /// <param name="writer">Takes the state.</param>
    /// <param name="pages">Takes the old part of a long history, which then stays out of the state. Null keeps all in the state.</param>
    public void Save(BinaryWriter writer, IPageStore? pages = null)
    {
        log.Save(writer, pages);

        // A later stage that has added no generation is simply begun again.
        foreach (IStrategy strategy in begun.TakeWhile((strategy, i) => i == 0 || strategy.Generations > 0)) strategy.Save(writer, pages);
    }

    private void BeginNextStage(StrategyOutcome earlier)
    {
        IStrategy? next = Stages.ElementAtOrDefault(begun.Count)?.Begin(context, earlier);
        if (next is null) isInLastStage = true;
        else begun.Add(next);
    }

    private Candidate Champion(StrategyOutcome chosen) => rejected.Count == 0 ? chosen.Best[0] : chosen.Substitutes[rejected.Count - 1];
}
