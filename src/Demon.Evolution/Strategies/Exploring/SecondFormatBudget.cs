namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// Reads a budget in a checkpoint of format 2, whose starts ran side by side in groups. Its best genomes and its records are kept. The
/// starts that it had in hand end, and the best of them leave a finalist.
/// </summary>
internal static class SecondFormatBudget
{
    /// <summary>How many of those starts leave a finalist.</summary>
    public const int MostFinalists = 6;

    private const int ListsOfEarlyScores = 2;

    /// <summary>Fills the standings and the journal of ended starts.</summary>
    public static (int StartCount, List<Standing> Finalists) Read(
        BinaryReader reader, IPageStore? pages, BudgetPlan plan, Standings standings, Journal<StartRecord> ended)
    {
        // What is read and dropped here only steered the groups: the tick, early scores, the best fresh start and the count of groups.
        reader.ReadInt64();
        standings.Load(reader, plan);
        for (int list = 0; list < ListsOfEarlyScores; list++) reader.ReadList(reader.ReadDouble);
        if (double.IsFinite(reader.ReadDouble())) StartRecord.Load(reader);
        reader.ReadInt32();

        int count = reader.ReadInt32();
        ended.Load(reader, pages, StartRecord.Load);
        List<Running> running = [.. reader.ReadList(() => ReadGroup(reader, plan)).SelectMany(group => group)];
        foreach (Running start in running) ended.Add(start.Record with { State = StartState.Dropped });
        IEnumerable<Running> best =
            running.Where(start => double.IsFinite(start.RecentScore)).OrderByDescending(start => start.RecentScore);
        return (count, [.. best.Take(MostFinalists).Select(start => start.Finalist)]);
    }

    /// <summary>A group has its number and phase, its starts, and its generation and tick.</summary>
    private static List<Running> ReadGroup(BinaryReader reader, BudgetPlan plan)
    {
        reader.ReadInt32();
        reader.ReadInt32();
        List<Running> starts = reader.ReadList(() => ReadStart(reader, plan));
        reader.ReadInt32();
        reader.ReadInt64();
        return starts;
    }

    /// <summary>A start has its record, its steps, its best and its recent score, a count of flat generations, and its search.</summary>
    private static Running ReadStart(BinaryReader reader, BudgetPlan plan)
    {
        var record = StartRecord.Load(reader);
        double[] steps = reader.ReadNumbers(plan.Dimension);
        reader.ReadDouble();
        double recentScore = reader.ReadDouble();
        reader.ReadInt32();

        SearchSpace space = plan.Space with { Scales = Array.ConvertAll(steps, step => step / record.Mutation) };
        int parents = Math.Max(1, record.Population / 8);
        var search =
            new StagedSearch(space, plan.Settings with { Population = record.Population, Parents = parents, Mutation = record.Mutation });
        search.Load(reader, version: 2);
        var finalist = new Candidate(search.Finalists()[1], double.NaN, double.NaN, record.Number);
        return new Running(record, recentScore, new Standing(finalist, record.Mutation, steps));
    }

    private sealed record Running(StartRecord Record, double RecentScore, Standing Finalist);
}
