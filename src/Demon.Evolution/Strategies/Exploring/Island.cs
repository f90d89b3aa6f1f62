using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>Chooses an island's starts. It keeps no state but what it saves.</summary>
internal interface IStartPolicy
{
    /// <summary>
    /// No start of the island has generations left. Ends some, and begins a phase of one, unless the island has finished.
    /// </summary>
    void Decide(Island island);

    void Save(BinaryWriter writer)
    {
    }

    void Load(BinaryReader reader)
    {
    }
}

/// <summary>
/// Runs starts one after another, for a stint of limited effort. Its course follows from its saved state alone. So a worker can run a whole
/// stint, or the coordinator can spread each generation over many workers, and the findings are the same to the bit.
/// </summary>
internal sealed class Island
{
    private readonly IStartPolicy policy;
    private readonly List<Start> starts = [];
    private (Start Start, Round Round, bool IsReview)? asked;
    private long stint;
    private ulong draws;
    private bool listsEveryStart;

    // The best score of any generation here before the running start, and the same with that start.
    private double rival = double.NegativeInfinity;
    private double record = double.NegativeInfinity;

    public Island(BudgetPlan plan, IStartRegions? regions, Role role)
    {
        Plan = plan;
        Regions = regions;
        Role = role;
        Findings = new Findings(plan.Dimension);
        if (!plan.HasRegions) policy = new Restarts();
        else policy = role == Role.Fresh ? new Tournament() : new Refinements();
    }

    public BudgetPlan Plan { get; }

    public IStartRegions? Regions { get; }

    public Role Role { get; }

    /// <summary>The best genome that it knows of, its own or the one that it was given. A fresh island has none at first.</summary>
    public Standing? Leader { get; private set; }

    /// <summary>The effort that this stint may take.</summary>
    public long Allotment { get; private set; }

    public Findings Findings { get; private set; }

    /// <summary>The starts that have not ended.</summary>
    public IReadOnlyList<Start> Starts => starts;

    public bool HasFinished { get; private set; }

    public static Island Load(BinaryReader reader, BudgetPlan plan, IStartRegions? regions)
    {
        var island = new Island(plan, regions, (Role)reader.ReadByte())
        {
            stint = reader.ReadInt64(),
            draws = reader.ReadUInt64(),
            listsEveryStart = reader.ReadBoolean(),
            rival = reader.ReadDouble(),
            record = reader.ReadDouble(),
            Allotment = reader.ReadInt64(),
            HasFinished = reader.ReadBoolean(),
            Leader = reader.ReadBoolean() ? Standing.Load(reader, plan) : null,
            Findings = Findings.Load(reader, plan),
        };
        island.starts.AddRange(reader.ReadList(() => Start.Load(reader, plan)));
        island.policy.Load(reader);
        return island;
    }

    public Island Copy()
    {
        using var state = new MemoryStream();
        Save(new BinaryWriter(state));
        state.Position = 0;
        return Load(new BinaryReader(state), Plan, Regions);
    }

    /// <summary>Begins a stint of a block. The resident may also spend what it left of its last.</summary>
    public void BeginStint(Block block, long number, Standing? leader)
    {
        stint = number;
        draws = 0;
        listsEveryStart = block.ListsEveryStart;

        // Stints of expensive scores are so short that a large generation may have to save up over several.
        long left = Allotment - Findings.Cost;
        Allotment = block.Allotment + (Plan.Settings.IsExpensive ? left : Math.Min(block.Allotment, left));
        Findings = new Findings(Plan.Dimension);
        Leader = leader;
        HasFinished = false;
    }

    /// <summary>The next round of this stint, or null once it has finished.</summary>
    public Round? Ask()
    {
        asked ??= HasFinished ? null : Next();
        if (asked is null && !HasFinished) Finish();
        return asked?.Round;
    }

    public void Tell(double[] answer)
    {
        (Start start, Round round, bool isReview) = asked ?? throw new InvalidOperationException("No round was asked for.");
        asked = null;
        Tally[] tallies = Tally.ReadAll(answer, round);
        if (start.Record.Number == 0) start.Record = start.Record with { Number = Findings.Begin(), Began = Findings.Cost };
        Findings.Cost += Tally.TotalCost(tallies);
        Findings.BestSeen.Offer(round, tallies);
        if (isReview) TellReview(start, round, tallies);
        else TellGeneration(start, round, tallies);
    }

    /// <summary>A new key for each call, which follows from the seed and the stint.</summary>
    public ulong NextKey() => NoiseKey.Derive(NoiseKey.For(Plan.Settings.Seed, Purpose.Restart, stint), draws++);

    /// <summary>A new random number from 0 up to 1.</summary>
    public double Draw() => NoiseKey.Uniform(NextKey());

    public Start Add(StartOrigin origin)
    {
        // Scores of different effort cannot be compared, so only restarts, which all have the same, are dropped for a rival.
        // Nor can scores before the multipliers have settled.
        if (!Plan.HasRegions && !Plan.IsConstrained) rival = record;
        starts.Add(new Start(Plan, origin, NextKey()));
        return starts[^1];
    }

    /// <summary>Ends a start. One that could still gain counts as dropped.</summary>
    public void End(Start start, StartState otherwise = StartState.Dropped)
    {
        starts.Remove(start);
        StartState state = start.Verdict == StartState.Running ? otherwise : start.Verdict;
        if (start.Record.Number != 0) Findings.Update(RecordOf(start) with { State = state }, listsEveryStart);
    }

    /// <summary>Gives the starts that go on the numbers that they have in the whole search.</summary>
    public void Place(Func<StartRecord, StartRecord> placed)
    {
        foreach (Start start in starts) start.Record = placed(RecordOf(start));
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write((byte)Role);
        writer.Write(stint);
        writer.Write(draws);
        writer.Write(listsEveryStart);
        writer.Write(rival);
        writer.Write(record);
        writer.Write(Allotment);
        writer.Write(HasFinished);
        writer.Write(Leader is not null);
        Leader?.Save(writer);
        Findings.Save(writer);
        writer.WriteList(starts, start => start.Save(writer));
        policy.Save(writer);
    }

    private StartRecord RecordOf(Start start) => start.Record with { Ended = Findings.Cost };

    private (Start, Round, bool IsReview)? Next()
    {
        Start? Active() => starts.Find(start => start.HasGenerationsLeft || start.NeedsReview);
        if (Active() is null) policy.Decide(this);
        if (Active() is not { } active) return null;

        // The effort of a last review is always kept back.
        bool fits = Findings.Cost + active.GenerationCost + BudgetPlan.Reviewed * Plan.Review.Cost <= Allotment;
        if (active.HasGenerationsLeft && fits) return (active, Marked(active.Generation()), false);
        return active.NeedsReview ? (active, Marked(active.Review()), true) : null;
    }

    /// <summary>With expensive scores, fresh islands only fill the gaps that the others leave.</summary>
    private Round Marked(Round round) => round with { IsUrgent = Plan.Settings.IsExpensive && Role != Role.Fresh };

    private void TellGeneration(Start start, Round round, Tally[] tallies)
    {
        Ranking ranking = start.Rank(round, tallies);
        Findings.Mutation = start.Mutation;
        Findings.Median = tallies[ranking.Middle].Shown;
        Findings.Diverged += tallies.Length - ranking.Finite;

        // Moves along single parameters may be lucky early on, which says nothing against a start that learns how they interact.
        if (!start.IsByCoordinates && ranking.Finite > 0) record = Math.Max(record, tallies[ranking.Order[0]].Score);
        start.TellGeneration(tallies, ranking, rival);
    }

    private void TellReview(Start start, Round round, Tally[] tallies)
    {
        if (start.TellReview(round, tallies) is not { } standing) return;
        Findings.Offer(standing, RecordOf(start), kept: Plan.HasRegions ? 1 : Standings.Kept);
        if (!(standing.Candidate.Score <= Leader?.Candidate.Score)) Leader = standing;
    }

    /// <summary>Only the resident keeps its starts, so the others return little.</summary>
    private void Finish()
    {
        HasFinished = true;
        Leader = null;
        if (Role == Role.Resident) return;
        while (starts.Count > 0) End(starts[0]);
    }
}
