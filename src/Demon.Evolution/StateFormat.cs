using System.Runtime.InteropServices;

namespace Demon.Evolution;

/// <summary>The pieces of a saved search. Numbers are little-endian, as on every platform that runs .NET's vector code.</summary>
internal static class StateFormat
{
    /// <summary>The version that this release writes. It reads every earlier one too.</summary>
    public const int Version = 1;

    public static void WriteNumbers(this BinaryWriter writer, ReadOnlySpan<double> values)
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    /// <exception cref="InvalidDataException">The stored array has another length.</exception>
    public static void ReadNumbers(this BinaryReader reader, Span<double> values)
    {
        if (reader.ReadInt32() != values.Length) throw new InvalidDataException("The saved search has another population or genome size.");
        reader.ReadExactly(MemoryMarshal.AsBytes(values));
    }

    public static void WriteHistory(this BinaryWriter writer, List<GenerationRecord> history)
    {
        writer.Write(history.Count);
        foreach (GenerationRecord record in history)
        {
            writer.Write(record.Cost);
            writer.Write(record.Incumbent);
            writer.Write(record.Best);
            writer.Write(record.Median);
            writer.Write(record.Mutation);
            writer.Write(record.Diverged);
        }
    }

    public static void ReadHistory(this BinaryReader reader, List<GenerationRecord> history)
    {
        for (int generation = 1, count = reader.ReadInt32(); generation <= count; generation++)
        {
            history.Add(new GenerationRecord(
                generation, reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(),
                reader.ReadInt32()));
        }
    }
}
