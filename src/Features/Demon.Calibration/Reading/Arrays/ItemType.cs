using System.Runtime.InteropServices;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>How a number is stored. The kinds are NumPy's: f for a float, i for a signed integer and u for an unsigned one.</summary>
internal sealed record ItemType(char Kind, int Size, bool IsBigEndian = false)
{
    public bool IsReadable => (Kind, Size) is ('f', 2 or 4 or 8) or ('i' or 'u', 1 or 2 or 4 or 8) or ('i', 3);

    /// <summary>Reads the item at an offset within each of a run of rows. It may change the bytes.</summary>
    public double[] Read(Span<byte> rows, int rowSize, int offset)
    {
        double[] values = new double[rows.Length / rowSize];
        for (int row = 0; row < values.Length; row++) values[row] = Read(rows.Slice(row * rowSize + offset, Size));
        return values;
    }

    private double Read(Span<byte> item)
    {
        if (IsBigEndian) item.Reverse();
        return (Kind, Size) switch
        {
            ('f', 8) => MemoryMarshal.Read<double>(item),
            ('f', 4) => MemoryMarshal.Read<float>(item),
            ('f', 2) => (double)MemoryMarshal.Read<Half>(item),
            ('i', 8) => MemoryMarshal.Read<long>(item),
            ('i', 4) => MemoryMarshal.Read<int>(item),
            ('i', 3) => ((sbyte)item[2] << 16) | MemoryMarshal.Read<ushort>(item),
            ('i', 2) => MemoryMarshal.Read<short>(item),
            ('i', 1) => (sbyte)item[0],
            ('u', 8) => MemoryMarshal.Read<ulong>(item),
            ('u', 4) => MemoryMarshal.Read<uint>(item),
            ('u', 2) => MemoryMarshal.Read<ushort>(item),
            ('u', 1) => item[0],
            _ => throw new InvalidOperationException($"There is no type {Kind}{Size}."),
        };
    }
}

/// <summary>A part of each item of an array, at an offset in bytes.</summary>
internal sealed record NumberField(string Name, ItemType Type, int Offset);
