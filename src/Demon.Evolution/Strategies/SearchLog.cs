namespace Demon.Evolution.Strategies;

/// <summary>What the strategies of one training write down together: its history, and the genome with the highest score ever.</summary>
internal sealed class SearchLog(int dimension, bool isConstrained)
{
    private readonly Journal<GenerationRecord> history = new("history");

    /// <summary>The generations so far. Any thread may read this while more are added.</summary>
    public IReadOnlyList<GenerationRecord> History => history.Rows;

    /// <summary>The effort spent up to the last generation.</summary>
    public long Cost => history.Count == 0 ? 0 : history.Rows[^1].Cost;

    public BestSeen BestSeen { get; } = new(dimension);

    /// <summary>The history has values whatever the constraints, so a genome that meets those must have reached the target too.</summary>
    public bool HasReached(double? target) =>
        history.Count > 0 && history.Rows[^1].Incumbent >= target && (!isConstrained || BestSeen.Score >= target);

    public void Add(GenerationRecord record) => history.Add(record);

    public void Save(BinaryWriter writer, IPageStore? pages)
    {
        history.Save(writer, pages, WriteRecord);
        BestSeen.Save(writer);
    }

    public void Load(BinaryReader reader, int version, IPageStore? pages)
    {
        history.Load(reader, pages, source => ReadRecord(source, generation: history.Count + 1, version));
        if (version > 1) BestSeen.Load(reader);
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
