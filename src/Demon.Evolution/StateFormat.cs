using System.Runtime.InteropServices;

namespace Demon.Evolution;

/// <summary>The pieces of a saved search. Numbers are little-endian, as on every platform that runs .NET's vector code.</summary>
internal static class StateFormat
{
    /// <summary>The version that this release writes. It reads every earlier one too.</summary>
    public const int Version = 3;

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

    public static double[] ReadNumbers(this BinaryReader reader, int count)
    {
        double[] values = new double[count];
        reader.ReadNumbers(values);
        return values;
    }

    public static void WriteList<T>(this BinaryWriter writer, List<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        items.ForEach(write);
    }

    public static List<T> ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        List<T> items = [];
        for (int left = reader.ReadInt32(); left > 0; left--) items.Add(read());
        return items;
    }
}
