using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Demon.Calibration.Reading;

/// <summary>A NumPy array of real numbers, with one or two dimensions. Its longer dimension counts the rows.</summary>
internal sealed partial class NpyTable : NumberTable
{
    private const int MaxColumns = 64;
    private const int MaxHeaderBytes = 1 << 16;
    private const string Cure = "Save the recording with numpy.save, as a plain array of integers or floats.";

    private readonly Stream file;
    private readonly long firstByte;
    private readonly ItemType type;
    private readonly long rowCount;

    /// <summary>The items from one row to the next, and from one column to the next.</summary>
    private readonly long rowStride, columnStride;

    public NpyTable(Stream file, string name)
        : base(name)
    {
        this.file = file;
        string header = ReadHeader();
        firstByte = file.Position;
        type = ItemType.In(header) ?? throw new BadInputException($"{name} does not hold plain real numbers. {Cure}");
        long[] shape = ShapeIn(header);
        if (shape is not ([] or [_] or [_, _]) || (shape.Length == 2 && shape.Min() > MaxColumns) || shape.Contains(0))
        {
            throw new BadInputException(
                $"{name} has the shape ({string.Join(", ", shape)}). " +
                $"A recording has one dimension, or two with at most {MaxColumns} columns.");
        }

        rowCount = shape.DefaultIfEmpty(1).Max();
        int columnCount = shape.Length == 2 ? (int)shape.Min() : 1;
        if (rowCount > (file.Length - firstByte) / type.Size / columnCount)
            throw new BadInputException($"{name} is cut short: it ends before its {rowCount} rows do. Save or copy it again.");

        bool rowsComeFirst = shape.Length == 2 && shape[0] >= shape[1];
        bool rowsAreContiguous = rowsComeFirst != FortranOrder().IsMatch(header);
        rowStride = rowsAreContiguous ? columnCount : 1;
        columnStride = rowsAreContiguous ? 1 : rowCount;
        Columns = [.. Enumerable.Range(0, columnCount).Select(index => new Column(index, ColumnLabel.None, Preview(index)))];
    }

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public override IReadOnlyList<Column> Columns { get; }

    public override HeaderFacts Facts => HeaderFacts.None;

    public override RowReader Rows(Column? axis, Column signal, List<string> warnings) => new NpyRows(this, axis, signal);

    private long[] ShapeIn(string header) => Shape().Match(header) is { Success: true } match
        ? [.. match.Groups["length"].Captures.Select(length => long.Parse(length.Value, CultureInfo.InvariantCulture)).Where(n => n != 1)]
        : throw new BadInputException($"{Name} has a damaged header. {Cure}");

    /// <summary>
    /// After the magic come the version, the length of the header in 2 bytes (4 from version 2 on), and a Python dictionary.
    /// </summary>
    private string ReadHeader()
    {
        try
        {
            file.Position = Magic.Length;
            int version = file.ReadByte();
            file.ReadByte();
            byte[] length = new byte[4];
            file.ReadExactly(length, 0, version == 1 ? 2 : 4);
            byte[] header = new byte[Math.Min(BinaryPrimitives.ReadUInt32LittleEndian(length), MaxHeaderBytes)];
            file.ReadExactly(header);
            return Encoding.Latin1.GetString(header);
        }
        catch (EndOfStreamException)
        {
            throw new BadInputException($"{Name} is cut short: it ends inside its header. Save or copy it again.");
        }
    }

    private double[] Preview(int column)
    {
        double[] values = new double[Math.Min(rowCount, PreviewRows)];
        Read(column, 0, values, new byte[values.Length * rowStride * type.Size]);
        return [.. values.Where(double.IsFinite)];
    }

    private void Read(int column, long firstRow, Span<double> values, byte[] buffer)
    {
        int step = (int)rowStride * type.Size;
        file.Position = firstByte + (column * columnStride + firstRow * rowStride) * type.Size;
        file.ReadExactly(buffer, 0, (values.Length - 1) * step + type.Size);
        for (int row = 0; row < values.Length; row++) values[row] = type.Read(buffer.AsSpan(row * step, type.Size));
    }

    [GeneratedRegex(@"'shape':\s*\((\s*(?<length>[0-9]{1,18})L?\s*(,|(?=\))))*\s*\)")]
    private static partial Regex Shape();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex FortranOrder();

    [GeneratedRegex(@"'descr':\s*'(?<order>[<>|=])(?<type>[iu][1248]|f[248])'")]
    private static partial Regex Descriptor();

    private sealed record ItemType(char Kind, int Size, bool IsSwapped)
    {
        public static ItemType? In(string header)
        {
            if (Descriptor().Match(header) is not { Success: true } match) return null;
            string code = match.Groups["type"].Value;
            bool isSwapped = match.Groups["order"].Value == (BitConverter.IsLittleEndian ? ">" : "<");
            return new ItemType(code[0], code[1] - '0', isSwapped);
        }

        public double Read(Span<byte> item)
        {
            if (IsSwapped) item.Reverse();
            return (Kind, Size) switch
            {
                ('f', 8) => MemoryMarshal.Read<double>(item),
                ('f', 4) => MemoryMarshal.Read<float>(item),
                ('f', 2) => (double)MemoryMarshal.Read<Half>(item),
                ('i', 8) => MemoryMarshal.Read<long>(item),
                ('i', 4) => MemoryMarshal.Read<int>(item),
                ('i', 2) => MemoryMarshal.Read<short>(item),
                ('i', 1) => (sbyte)item[0],
                ('u', 8) => MemoryMarshal.Read<ulong>(item),
                ('u', 4) => MemoryMarshal.Read<uint>(item),
                ('u', 2) => MemoryMarshal.Read<ushort>(item),
                ('u', 1) => item[0],
                _ => throw new InvalidOperationException($"NumPy has no type {Kind}{Size}."),
            };
        }
    }

    private sealed class NpyRows(NpyTable table, Column? axis, Column signal) : RowReader
    {
        private const int Chunk = 1 << 14;

        private readonly double[] times = new double[Chunk];
        private readonly double[] values = new double[Chunk];
        private readonly byte[] buffer = new byte[Chunk * table.rowStride * table.type.Size];
        private long row = -1;

        public override long Position => row;

        public override double AxisRounding => table.type.Kind == 'f' ? 0 : 1;

        public override string Place(long position) => $"{table.Name}, index {position}";

        public override bool MoveNext()
        {
            if (row + 1 == table.rowCount) return false;
            int place = (int)(++row % Chunk);
            if (place == 0)
            {
                int count = (int)Math.Min(Chunk, table.rowCount - row);
                if (axis is not null) table.Read(axis.Index, row, times.AsSpan(0, count), buffer);
                table.Read(signal.Index, row, values.AsSpan(0, count), buffer);
            }

            Axis = times[place];
            Value = values[place];
            if (double.IsFinite(Axis) && double.IsFinite(Value)) return true;
            string lost = NumberText.Exact(double.IsFinite(Value) ? Axis : Value);
            throw new BadInputException($"{Place(row)}: {lost} is not a number. Mend that value, or cut the recording there.");
        }
    }
}
