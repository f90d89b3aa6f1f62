using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>Reads the columns of an HDF5 dataset in blocks.</summary>
internal sealed class Hdf5Dataset(NativeDataset dataset, Hdf5Stream stream)
{
    private const int BlockBytes = 1 << 19;
    private const int MaxChunkBytes = 128 << 20;

    /// <summary>Deflate cannot compress by more. A dataset that seems to do so was never filled, and might take years to read.</summary>
    private const int GreatestCompression = 1100;

    public ArrayShape Shape { get; } = new([.. dataset.Space.Dimensions.Select(length => (long)length)]);

    /// <summary>Why the dataset cannot be read, as the rest of a sentence that starts with its name; or null.</summary>
    public string? Fault =>
        dataset.Layout.Class == H5DataLayoutClass.VirtualStorage ? "is virtual, so its numbers lie in other datasets"
        : Shape.Items * dataset.Type.Size > (double)GreatestCompression * stream.Length
            ? "is far larger than the file, so it is unfilled or damaged"
        : ChunkBytes > MaxChunkBytes ? $"is stored in chunks of more than {MaxChunkBytes >> 20} MB"
        : dataset.Type.Size is <= 0 or > BlockBytes ? "does not hold plain real numbers"
        : null;

    private double ChunkBytes => dataset.Layout.Class == H5DataLayoutClass.Chunked
        ? dataset.Layout.Chunks.Take(dataset.Space.Rank).Aggregate((double)dataset.Type.Size, (product, length) => product * length)
        : 0;

    public static ItemType? TypeOf(IH5DataType type)
    {
        char kind = type.Class switch
        {
            H5DataTypeClass.FloatingPoint => 'f',
            H5DataTypeClass.FixedPoint => type.FixedPoint.IsSigned ? 'i' : 'u',
            _ => '?',
        };

        return new ItemType(kind, type.Size) is { IsReadable: true, Size: not 3 } item ? item : null;
    }

    /// <summary>PureHDF tells the byte order only by refusing to read big-endian numbers as anything but bytes.</summary>
    public static bool IsAboutByteOrder(Exception error) => error.Message.StartsWith("Byte order", StringComparison.Ordinal);

    public static double ReadNumber(IH5Attribute attribute, ItemType type) => type.Read(
        type.Size switch
        {
            1 => [attribute.Read<byte>()],
            2 => BitConverter.GetBytes(attribute.Read<short>()),
            4 => BitConverter.GetBytes(attribute.Read<int>()),
            _ => BitConverter.GetBytes(attribute.Read<long>()),
        },
        type.Size, 0)[0];

    /// <summary>The numbers in each item: the item itself, or the numeric members of a record.</summary>
    public IEnumerable<NumberField> Fields() => dataset.Type.Class == H5DataTypeClass.Compound
        ? dataset.Type.Compound.Members.SelectMany(member => Field(member.Name, member.Type, member.Offset))
        : Field("", dataset.Type, 0);

    /// <summary>Each value is multiplied by the scale, and then has the offset added.</summary>
    public StoredColumn Column(NumberField entry, int index, double scale, double offset)
    {
        IEnumerable<double[]> Read() => Blocks(entry, index).Select(block => Array.ConvertAll(block, value => scale * value + offset));
        return new StoredColumn("", Shape.Rows, Read) { HoldsIntegers = entry.Type.Kind != 'f' && scale == 1 };
    }

    private static IEnumerable<NumberField> Field(string name, IH5DataType type, int offset) =>
        TypeOf(type) is { } item ? [new NumberField(name, item, offset)] : [];

    private IEnumerable<double[]> Blocks(NumberField entry, int index)
    {
        int size = dataset.Type.Size;
        int blockRows = (int)Math.Min(Shape.Rows, BlockBytes / Math.Max(size, sizeof(double)));
        byte[] buffer = new byte[blockRows * size];
        var access = new H5DatasetAccess(ChunkCache: new SimpleReadingChunkCache(chunkSlotCount: 2, byteCount: 2 * MaxChunkBytes));
        ItemType type = entry.Type with { IsBigEndian = IsBigEndian() };

        // The first block is short, since a preview needs no more.
        for (long row = 0, count = Math.Min(blockRows, 1 << 11); row < Shape.Rows; row += count, count = blockRows)
        {
            count = Math.Min(count, Shape.Rows - row);
            Span<byte> bytes = buffer.AsSpan(0, (int)count * size);

            // Inflating a chunk allocates several times its size, and a block reads all the chunks that it touches.
            stream.StartStep(8 * (2 * (long)ChunkBytes + (long)Shape.Columns * BlockBytes));
            dataset.Read(access, bytes, Selection(index, row, count));
            yield return type.Read(bytes, size, entry.Offset);
        }
    }

    private HyperslabSelection? Selection(int index, long firstRow, long rows)
    {
        int rank = Shape.Lengths.Count;
        if (rank == 0) return null;
        int rowAxis = Shape.Lengths.Index().First(axis => axis.Item == Shape.Rows).Index;
        ulong[] starts = [.. Shape.Lengths.Select((length, axis) => (ulong)(axis == rowAxis ? firstRow : length == 1 ? 0 : index))];
        ulong[] counts = [.. Shape.Lengths.Select((_, axis) => (ulong)(axis == rowAxis ? rows : 1))];
        return new HyperslabSelection(rank, starts, counts);
    }

    private bool IsBigEndian()
    {
        try
        {
            // The order is checked first. A selection in memory without its dimensions then ends the call before anything is read.
            dataset.Read<short[]>(memorySelection: new NoneSelection());
            return false;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return IsAboutByteOrder(error);
        }
    }
}
