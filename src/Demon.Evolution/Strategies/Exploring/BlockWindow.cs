using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// The blocks from the first that has not been accounted for, as far ahead as keeps all threads busy. One thread works through the sequence
/// in its order. A cluster runs fresh blocks of later cycles while the others wait for the leaders that they build on.
/// </summary>
internal sealed class BlockWindow(BudgetPlan plan, IStartRegions? regions, Block first)
{
    // Each thread has a stint in hand and one waiting, and a third share is ready to be handed out.
    private const int StintsForThread = 3;

    // This limits the memory of findings that wait for an earlier block.
    private const int MostBlocks = 8192;

    private readonly Stints stints = new(plan, regions);
    private readonly List<(Block Block, OpenBlock? Open)> blocks = [(first, null)];
    private readonly List<OpenBlock> working = [];
    private Island resident = new(plan, regions, Role.Resident);
    private Standing[] leaders = [];

    public Block First => blocks[0].Block;

    /// <summary>The resident as it was after its last stint that has been accounted for.</summary>
    public Island Resident => resident;

    /// <summary>Null until the first block's stints have all finished.</summary>
    public Findings? FindingsOfFirst => blocks[0].Open?.Findings;

    public static BlockWindow Load(BinaryReader reader, BudgetPlan plan, IStartRegions? regions)
    {
        var window = new BlockWindow(plan, regions, Block.Load(reader))
        {
            leaders = [.. reader.ReadList(() => Standing.Load(reader, plan))],
            resident = Island.Load(reader, plan, regions),
        };
        foreach ((int place, List<Island> islands) in reader.ReadList(() => (reader.ReadInt32(), ReadIslands())))
        {
            while (window.blocks.Count <= place) window.Extend();
            window.Open(place, islands).HasProgress = true;
        }

        return window;

        List<Island> ReadIslands() => reader.ReadList(() => Island.Load(reader, plan, regions));
    }

    /// <summary>Sets what the blocks of the first block's cycle build on.</summary>
    public void BeginCycle(IEnumerable<Standing> best) => leaders = [.. best];

    /// <summary>The rounds that can be evaluated now, of blocks that end within this much allotted effort.</summary>
    public List<Round> Ask(long mostEffort, Capacity capacity)
    {
        int wanted = StintsWanted(capacity);
        working.RemoveAll(open => open.Findings is not null);
        int stintsAtWork = working.Sum(open => open.Block.Stints);

        // A first block that has finished is accounted for next. That may free blocks which come before any that could be opened now.
        for (int place = 0; place < MostBlocks && FindingsOfFirst is null; place++)
        {
            bool isEnough = stintsAtWork >= wanted && (working.Count >= 2 || wanted <= 1);
            if (place > 0 && isEnough) break;
            if (place == blocks.Count) Extend();
            (Block block, OpenBlock? open) = blocks[place];
            if (block.After > mostEffort) break;
            if (open is not null || (block.Role != Role.Fresh && block.Cycle > First.Cycle)) continue;
            Open(place, NewIslands(block));
            stintsAtWork += block.Stints;
        }

        List<Round> rounds = [];
        foreach (OpenBlock open in working.Where(open => open.Block.After <= mostEffort))
            rounds.AddRange(open.Ask(capacity.SendsWhole(open.Block, plan, isAlone: stintsAtWork == 1)));
        return rounds;
    }

    /// <returns>Whether the answer is progress that a checkpoint would keep.</returns>
    public bool Tell(Round round, double[] answer) => working.Find(open => open.Tell(round, answer))?.HasProgress ?? false;

    /// <summary>Moves on from the first block, which has been accounted for.</summary>
    public void RemoveFirst(Func<StartRecord, StartRecord> placed)
    {
        if (First.Role == Role.Resident)
        {
            resident = blocks[0].Open!.Islands[0];
            resident.Place(placed);
        }

        working.Remove(blocks[0].Open!);
        if (blocks.Count == 1) Extend();
        blocks.RemoveAt(0);
    }

    public void Save(BinaryWriter writer)
    {
        First.Save(writer);
        writer.WriteList([.. leaders], standing => standing.Save(writer));
        resident.Save(writer);
        List<int> places = [.. Enumerable.Range(0, blocks.Count).Where(place => blocks[place].Open?.HasProgress == true)];
        writer.WriteList(places, place =>
        {
            writer.Write(place);
            writer.WriteList([.. blocks[place].Open!.Islands], island => island.Save(writer));
        });
    }

    /// <summary>
    /// How many stints should be under way. While the resident works alone, all others lie far ahead, and a search that ends early never
    /// uses them. So they get only the threads that it cannot use.
    /// </summary>
    private int StintsWanted(Capacity capacity)
    {
        if (double.IsNaN(capacity.SecondsForEffort)) return 1;
        if (plan.Settings.IsExpensive) return capacity.Threads;
        if (!First.IsAlone) return StintsForThread * capacity.Threads;
        int threadsOfResident = capacity.SendsWhole(First, plan, isAlone: true) ? 1 : plan.UsualPopulation;
        return 1 + Math.Max(0, capacity.Threads - threadsOfResident);
    }

    private void Extend() => blocks.Add((blocks[^1].Block.Next(plan), null));

    private OpenBlock Open(int place, List<Island> islands)
    {
        var open = new OpenBlock(blocks[place].Block, islands, stints, plan.Dimension);
        blocks[place] = (open.Block, open);
        working.Add(open);
        return open;
    }

    private List<Island> NewIslands(Block block)
    {
        List<Island> islands = [];
        for (long stint = block.FirstStint; stint < block.FirstStint + block.Stints; stint++)
        {
            // The resident works on a copy, so that a checkpoint can still hold it as it was.
            Island island = block.Role == Role.Resident ? resident.Copy() : new Island(plan, regions, block.Role);
            island.BeginStint(block, stint, LeaderFor(block.Role, stint));
            islands.Add(island);
        }

        return islands;
    }

    /// <summary>The resident refines the best genome. Of the others, most do too, and some take a runner-up.</summary>
    private Standing? LeaderFor(Role role, long stint)
    {
        if (role != Role.Refining) return role == Role.Resident ? leaders[0] : null;
        double draw = NoiseKey.Uniform(NoiseKey.For(plan.Settings.Seed, Purpose.Exploring, stint));
        return leaders[(int)(draw * draw * draw * leaders.Length)];
    }
}
