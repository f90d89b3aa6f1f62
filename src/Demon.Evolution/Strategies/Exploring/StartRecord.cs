namespace Demon.Evolution.Strategies.Exploring;

/// <summary>Whether a start goes on, or why not.</summary>
internal enum StartState
{
    Running,

    /// <summary>It was behind the others, or gained too slowly to catch up.</summary>
    Dropped,

    /// <summary>It had stopped gaining.</summary>
    Converged,

    /// <summary>None of its finalists had a finite score.</summary>
    Diverged,
}

/// <summary>One of a budget's starts, as the user is told of it.</summary>
/// <param name="Number">Counted from 1; 0 stands for the ordinary search.</param>
/// <param name="Parent">The start whose best genome this one refines, or null if it began afresh.</param>
/// <param name="Population">Its genomes in a generation.</param>
/// <param name="Mutation">Its first mutation.</param>
/// <param name="Began">The effort that the whole training had spent when it began.</param>
internal sealed record StartRecord(int Number, int? Parent, int Population, double Mutation, long Began)
{
    /// <summary>The size of a saved record.</summary>
    public const int Bytes = 4 * sizeof(int) + 2 * sizeof(double) + 3 * sizeof(long) + 1;

    private const int NoParent = -1;

    public int Generations { get; init; }

    /// <summary>Its own effort.</summary>
    public long Cost { get; init; }

    /// <summary>The effort that the whole training had spent at its last round.</summary>
    public long Ended { get; init; } = Began;

    /// <summary>The value of its best genome at any review; NaN before the first.</summary>
    public double Value { get; init; } = double.NaN;

    public StartState State { get; init; }

    public static StartRecord Load(BinaryReader reader)
    {
        int number = reader.ReadInt32();
        int parent = reader.ReadInt32();
        return new StartRecord(number, parent == NoParent ? null : parent, reader.ReadInt32(), reader.ReadDouble(), reader.ReadInt64())
        {
            Generations = reader.ReadInt32(),
            Cost = reader.ReadInt64(),
            Ended = reader.ReadInt64(),
            Value = reader.ReadDouble(),
            State = (StartState)reader.ReadByte(),
        };
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Number);
        writer.Write(Parent ?? NoParent);
        writer.Write(Population);
        writer.Write(Mutation);
        writer.Write(Began);
        writer.Write(Generations);
        writer.Write(Cost);
        writer.Write(Ended);
        writer.Write(Value);
        writer.Write((byte)State);
    }
}
