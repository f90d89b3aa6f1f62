namespace Demon.Evolution.Strategies.Exploring;

/// <summary>What an island does with a stint.</summary>
internal enum Role : byte
{
    /// <summary>The one island that lasts from stint to stint, and so can follow a start for as long as it improves.</summary>
    Resident,

    /// <summary>It begins afresh. It depends on nothing but its number, so it can run at any time.</summary>
    Fresh,

    /// <summary>It begins from one of the best genomes of the cycles before its own.</summary>
    Refining,
}

/// <summary>
/// Consecutive stints of one role and size, in the endless sequence that a budget cuts. The sequence consists of cycles. Each has one
/// stint of the resident, and then ever more of other islands. No block depends on any result for its place or its size.
/// </summary>
/// <param name="Cycle">Counted from 0.</param>
/// <param name="Index">Its place in the cycle. The resident has place 0.</param>
/// <param name="FirstStint">The number of its first stint in the whole sequence.</param>
/// <param name="Stints">How many it has.</param>
/// <param name="Allotment">The most effort that each may take.</param>
/// <param name="Before">The effort that was allotted before it, the ordinary search's included.</param>
/// <param name="StintsLeft">How many stints follow it in its cycle.</param>
internal sealed record Block(int Cycle, int Index, long FirstStint, int Stints, long Allotment, long Before, long StintsLeft)
{
    // Without regions, the resident works alone until this many full stints have been spent. Each takes this share of all before it.
    private const int StintsAlone = 4;
    private const int ShareAlone = 16;

    // A cycle adds this multiple of the effort before it. Short cycles let refinements build on each other. Later they are long, so
    // that few of them wait for each other on a cluster.
    private const double SlowGrowth = 0.6;
    private const double FastGrowth = 3;
    private const int StintsOfSlowGrowth = 256;

    // One block in so many refines.
    private const int RefiningEvery = 3;

    // A block takes at most this share of the effort before it, which is all that a budget can leave unused.
    private const int ShareOfBlock = 64;
    private const int MostStints = 64;

    // The starts of so many stints are all listed. Of later ones, only those that were among the best.
    private const int ListedStints = 256;

    public Role Role
    {
        get
        {
            if (Index == 0) return Role.Resident;
            return Cycle > 0 && Index % RefiningEvery == 0 ? Role.Refining : Role.Fresh;
        }
    }

    /// <summary>The effort allotted up to its end.</summary>
    public long After => Before + Stints * Allotment;

    /// <summary>Whether it is a stint of the resident in a cycle that has no other.</summary>
    public bool IsAlone => Index == 0 && StintsLeft == 0;

    public bool ListsEveryStart => FirstStint < ListedStints || Role == Role.Resident;

    public static Block First(BudgetPlan plan, long spent) => Opening(plan, cycle: 0, stint: 0, spent);

    public static Block Load(BinaryReader reader) => new(
        Cycle: reader.ReadInt32(),
        Index: reader.ReadInt32(),
        FirstStint: reader.ReadInt64(),
        Stints: reader.ReadInt32(),
        Allotment: reader.ReadInt64(),
        Before: reader.ReadInt64(),
        StintsLeft: reader.ReadInt64());

    public Block Next(BudgetPlan plan)
    {
        if (StintsLeft == 0) return Opening(plan, Cycle + 1, FirstStint + Stints, After);
        int stints = (int)Math.Min(StintsLeft, Math.Clamp(After / ShareOfBlock / Allotment, 1, MostStints));
        return new Block(Cycle, Index + 1, FirstStint + Stints, stints, Allotment, After, StintsLeft - stints);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Cycle);
        writer.Write(Index);
        writer.Write(FirstStint);
        writer.Write(Stints);
        writer.Write(Allotment);
        writer.Write(Before);
        writer.Write(StintsLeft);
    }

    private static Block Opening(BudgetPlan plan, int cycle, long stint, long before)
    {
        long full = plan.Stint;
        if (!plan.HasRegions && before < StintsAlone * full)
            return new Block(cycle, Index: 0, stint, Stints: 1, Math.Max(plan.ShortestStint, before / ShareAlone), before, StintsLeft: 0);

        // Expensive scores leave threads idle at the end of each generation, so their cycles have many short stints from the first.
        bool isExpensive = plan.Settings.IsExpensive;
        long allotment = Math.Clamp(before / (isExpensive ? 8 : 2), plan.ShortestStint, full);
        long spentStints = Math.Max(2, before / allotment);
        long others = (long)Math.Ceiling(spentStints * (spentStints < StintsOfSlowGrowth && !isExpensive ? SlowGrowth : FastGrowth));
        return new Block(cycle, Index: 0, stint, Stints: 1, allotment, before, others);
    }
}
