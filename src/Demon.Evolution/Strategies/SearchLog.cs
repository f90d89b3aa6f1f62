using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies;

/// <summary>What the strategies of one training write down together: its history, and the genome with the highest score ever.</summary>
internal sealed class SearchLog(int dimension)
{
    private readonly Journal<GenerationRecord> history = new("history");
    private readonly double[] bestSeen = new double[dimension];
    private double bestScore = double.NegativeInfinity;

    /// <summary>The generations so far. Any thread may read this while more are added.</summary>
    public IReadOnlyList<GenerationRecord> History => history.Rows;

    /// <summary>The effort spent up to the last generation.</summary>
    public long Cost => history.Count == 0 ? 0 : history.Rows[^1].Cost;

    /// <summary>Under noise this genome was merely lucky, so a final accepts it only if <see cref="Repeats"/>.</summary>
    public double[] BestSeen => [.. bestSeen];

    /// <summary>Whether a new score of <see cref="BestSeen"/> is the old one but for rounding: then the objective has no noise.</summary>
    public bool Repeats(double score) => double.IsFinite(bestScore) && Math.Abs(score - bestScore) <= 1e-12 * Math.Abs(bestScore);

    public bool HasReached(double? target) => history.Count > 0 && history.Rows[^1].Incumbent >= target;

    public void Add(GenerationRecord record, Round round, Tally[] tallies)
    {
        history.Add(record);
        int best = -1;
        for (int i = 0; i < tallies.Length; i++)
        {
            if (!double.IsFinite(tallies[i].Score) || tallies[i].Score <= bestScore) continue;
            best = i;
            bestScore = tallies[i].Score;
        }

        if (best >= 0) round.Genome(best).CopyTo(bestSeen);
    }

    public void Save(BinaryWriter writer, IPageStore? pages)
    {
        history.Save(writer, pages, WriteRecord);
        writer.Write(bestScore);
        writer.WriteNumbers(bestSeen);
    }

    public void Load(BinaryReader reader, int version, IPageStore? pages)
    {
        history.Load(reader, pages, source => ReadRecord(source, generation: history.Count + 1, version));
        if (version == 1) return;
        bestScore = reader.ReadDouble();
        reader.ReadNumbers(bestSeen);
    }

    private static void WriteRecord(BinaryWriter writer, GenerationRecord record)
    {
        writer.Write(record.Cost);
        writer.Write(record.Incumbent);
        writer.Write(record.Best);
        writer.Write(record.Median);
        writer.Write(record.Mutation);
        writer.Write(record.Diverged);
        writer.Write(record.Starts);
    }

    private static GenerationRecord ReadRecord(BinaryReader reader, int generation, int version) => new(
        generation,
        Cost: reader.ReadInt64(),
        Incumbent: reader.ReadDouble(),
        Best: reader.ReadDouble(),
        Median: reader.ReadDouble(),
        Mutation: reader.ReadDouble(),
        Diverged: reader.ReadInt32(),
        Starts: version == 1 ? 0 : reader.ReadInt32());
}
