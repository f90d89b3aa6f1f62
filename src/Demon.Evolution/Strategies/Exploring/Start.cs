using Demon.Evolution.Constraints;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>Where and how a start begins.</summary>
/// <param name="Genome">Its first genome.</param>
/// <param name="Mutation">The size of its mutations, as the user is told of it.</param>
/// <param name="Steps">The standard deviation of each parameter's first mutations.</param>
/// <param name="Population">Its genomes in a generation.</param>
internal sealed record StartOrigin(double[] Genome, double Mutation, double[] Steps, int Population)
{
    /// <summary>The genome that it refines, if any. It takes this <see cref="Share"/> of that one's mutations.</summary>
    public Candidate? Parent { get; init; }

    public double Share { get; init; } = 1;

    /// <summary>Whether it is a <see cref="CoordinateSearch"/>.</summary>
    public bool IsByCoordinates { get; init; }
}

/// <summary>A running start: a searcher of its own, with its own population, mutation and seed. A review ends each of its phases.</summary>
internal sealed class Start
{
    private readonly BudgetPlan plan;
    private readonly ulong key;
    private readonly StartOrigin origin;
    private readonly ISearcher searcher;
    private readonly Trend trend = new();
    private Lagrangian lagrangian;
    private int reviewedAt;
    private double lastBest;

    public Start(BudgetPlan plan, StartOrigin origin, ulong key)
    {
        this.plan = plan;
        this.origin = origin;
        this.key = key;
        double mutation = origin.Mutation * origin.Share;
        Record = new StartRecord(Number: 0, origin.Parent?.Start, origin.Population, mutation, Began: 0);
        BestScore = origin.Parent?.Score ?? double.NegativeInfinity;
        lagrangian = origin.Parent?.Lagrangian ?? Lagrangian.First(plan.Review.Constraints, plan.Dimension);
        SearchSpace space =
            plan.Space with { Start = origin.Genome, Scales = Array.ConvertAll(origin.Steps, step => step / origin.Mutation) };
        SearchSettings settings = plan.Settings with
        {
            Seed = key,
            Population = origin.Population,
            Parents = ParentsOf(origin.Population),
            Mutation = mutation,
        };
        searcher = origin.IsByCoordinates ? new CoordinateSearch(space, mutation, key) : new StagedSearch(space, settings);
    }

    public StartRecord Record { get; set; }

    /// <summary>How many phases it has been given.</summary>
    public int Phases { get; private set; }

    /// <summary>The level of effort of its scores in this phase.</summary>
    public int Level { get; private set; }

    /// <summary>The generation with which this phase ends.</summary>
    public int PhaseEnd { get; private set; }

    /// <summary>Why it can gain no more; <see cref="StartState.Running"/> while it can.</summary>
    public StartState Verdict { get; private set; }

    /// <summary>Its best score at any review; for a refinement, its parent's until it does better.</summary>
    public double BestScore { get; private set; }

    /// <summary>What its last review added to <see cref="BestScore"/>.</summary>
    public double Gain { get; private set; }

    /// <summary>Of a search by coordinates: whether its best genome got another score at the review, which shows noise.</summary>
    public bool ShowedNoise { get; private set; }

    public double Mutation => searcher.Mutation;

    public double Share => origin.Share;

    public bool IsByCoordinates => origin.IsByCoordinates;

    public bool HasGenerationsLeft => Verdict == StartState.Running && Record.Generations < PhaseEnd;

    public bool NeedsReview => Record.Generations > reviewedAt;

    /// <summary>The most effort that a generation can take.</summary>
    public long GenerationCost => Record.Population * plan.Scoring(Level).Cost;

    /// <summary>How many genomes of a start survive a generation of the genetic algorithm.</summary>
    public static int ParentsOf(int population) => Math.Max(1, population / 8);

    public static Start Load(BinaryReader reader, BudgetPlan plan)
    {
        var record = StartRecord.Load(reader);
        var origin = new StartOrigin(plan.Space.Start, reader.ReadDouble(), reader.ReadNumbers(plan.Dimension), record.Population)
        {
            Share = reader.ReadDouble(),
            IsByCoordinates = reader.ReadBoolean(),
        };
        var start = new Start(plan, origin, reader.ReadUInt64())
        {
            Record = record,
            Phases = reader.ReadInt32(),
            Level = reader.ReadInt32(),
            PhaseEnd = reader.ReadInt32(),
            Verdict = (StartState)reader.ReadByte(),
            BestScore = reader.ReadDouble(),
            Gain = reader.ReadDouble(),
            reviewedAt = reader.ReadInt32(),
            lastBest = reader.ReadDouble(),
            ShowedNoise = reader.ReadBoolean(),
            lagrangian = Lagrangian.Load(reader, plan.Review.Constraints, plan.Dimension),
        };
        start.trend.Load(reader);
        start.searcher.Load(reader, StateFormat.Version);
        return start;
    }

    /// <summary>Lets it run for so many more generations, at this level of effort.</summary>
    public void BeginPhase(int generations, int level)
    {
        Phases++;
        PhaseEnd = (int)Math.Min(int.MaxValue, (long)Record.Generations + generations);
        Level = level;
    }

    public Round Generation()
    {
        double[] genomes = new double[Record.Population * plan.Dimension];
        searcher.Breed(0, genomes);
        ulong noise = NoiseKey.For(key, Purpose.Exploring, Record.Generations);
        return new Round(plan.Scoring(Level), genomes, plan.Dimension, noise);
    }

    /// <summary>The review of its finalists. In the middle of a phase it is only for the record, and scores the likeliest alone.</summary>
    public Round Review() =>
        Round.Of(plan.Review, [.. searcher.Finalists().Take(HasGenerationsLeft ? 1 : BudgetPlan.Reviewed)], plan.ReviewKey);

    /// <summary>Learns about the constraints from the answer to <see cref="Generation"/>, and ranks it.</summary>
    public Ranking Rank(Round generation, Tally[] tallies)
    {
        lagrangian = lagrangian.After(generation, tallies);
        return Ranking.Of(lagrangian.Penalised(tallies));
    }

    /// <param name="tallies">The answer to <see cref="Generation"/>.</param>
    /// <param name="ranking">Their order.</param>
    /// <param name="rival">The best score of any other start, which this one is dropped for being far below.</param>
    public void TellGeneration(Tally[] tallies, Ranking ranking, double rival)
    {
        searcher.Tell(lagrangian.Penalised(tallies), ranking);
        Record = Record with { Generations = Record.Generations + 1, Cost = Record.Cost + Tally.TotalCost(tallies) };
        lastBest = tallies[ranking.Order[0]].Score;
        if (searcher.HasEnded) Verdict = StartState.Converged;
        if (searcher.HasEnded || IsByCoordinates) return;

        Tally[] merits = lagrangian.Merits(tallies);
        int[] order = lagrangian.IsEmpty ? ranking.Order : Ranking.Of(merits).Order;
        double ScoreAt(int rank) => rank < ranking.Finite ? merits[order[rank]].Score : double.NegativeInfinity;
        Verdict = trend.Observe(ScoreAt(0), ScoreAt(tallies.Length / 2), Record, plan.Dimension, rival);
    }

    /// <returns>Its best finalist, if that is better than any before; otherwise null.</returns>
    public Standing? TellReview(Round review, Tally[] tallies)
    {
        reviewedAt = Record.Generations;
        ShowedNoise = IsByCoordinates && Math.Abs(tallies[0].Score - lastBest) > 1e-9 * Math.Abs(lastBest);
        Tally[] merits = lagrangian.Merits(tallies);
        int winner = Ranking.Of(merits).Order[0];
        Tally best = merits[winner];
        Gain = double.IsFinite(best.Score) ? best.Score - BestScore : double.NegativeInfinity;
        Record = Record with { Cost = Record.Cost + Tally.TotalCost(tallies) };
        if (!double.IsFinite(best.Score) && !HasGenerationsLeft) Verdict = StartState.Diverged;
        if (Gain > 0 || double.IsNaN(Record.Value)) Record = Record with { Value = best.Shown };
        if (!(Gain > 0)) return null;

        // A refinement hands on its parent's mutations, or those of refinements of refinements would dwindle to nothing.
        BestScore = best.Score;
        var candidate = new Candidate(review.Genome(winner).ToArray(), best.Score, best.Value, Record.Number) { Lagrangian = lagrangian };
        return new Standing(candidate, origin.Mutation, origin.Steps);
    }

    public void Save(BinaryWriter writer)
    {
        Record.Save(writer);
        writer.Write(origin.Mutation);
        writer.WriteNumbers(origin.Steps);
        writer.Write(origin.Share);
        writer.Write(origin.IsByCoordinates);
        writer.Write(key);
        writer.Write(Phases);
        writer.Write(Level);
        writer.Write(PhaseEnd);
        writer.Write((byte)Verdict);
        writer.Write(BestScore);
        writer.Write(Gain);
        writer.Write(reviewedAt);
        writer.Write(lastBest);
        writer.Write(ShowedNoise);
        lagrangian.Save(writer);
        trend.Save(writer);
        searcher.Save(writer);
    }
}
