namespace Demon.Calibration.Reading.Arrays;

/// <summary>The bytes of an array, from a start within a stream. Each call of Open gives a new stream, which may inflate.</summary>
internal sealed record PackedBytes(Func<Stream> Open, long Start)
{
    private const int BlockBytes = 1 << 17;

    /// <summary>Reads past so many bytes, or past all that are left if they are fewer.</summary>
    public static void Skip(Stream stream, long count)
    {
        if (stream.CanSeek)
        {
            stream.Position = Math.Min(stream.Position + count, stream.Length);
            return;
        }

        byte[] buffer = new byte[Math.Min(count, BlockBytes)];
        for (int read = 1; count > 0 && read > 0; count -= read) read = stream.Read(buffer, 0, (int)Math.Min(count, buffer.Length));
    }

    public StoredColumn Column(ArrayShape shape, int index, ItemType type) => Column(shape, index, type, type.Size, 0);

    /// <summary>A column of an array of records, from the number at an offset within each record.</summary>
    public StoredColumn Column(ArrayShape shape, int index, ItemType type, int recordSize, int offset)
    {
        IEnumerable<double[]> Read() => shape.IsInterleaved
            ? Blocks(Start, shape.Rows, type, shape.Columns * recordSize, index * recordSize + offset)
            : Blocks(Start + index * shape.Rows * recordSize, shape.Rows, type, recordSize, offset);
        return new StoredColumn("", shape.Rows, Read) { HoldsIntegers = type.Kind != 'f' };
    }

    private IEnumerable<double[]> Blocks(long start, long rows, ItemType type, int rowSize, int offset)
    {
        using Stream stream = Open();
        Skip(stream, start);
        int blockRows = (int)Math.Min(rows, Math.Max(1, BlockBytes / rowSize));
        byte[] buffer = new byte[blockRows * rowSize];
        for (long row = 0; row < rows; row += blockRows)
        {
            int length = (int)Math.Min(blockRows, rows - row) * rowSize;
            stream.ReadExactly(buffer, 0, length);
            yield return type.Read(buffer.AsSpan(0, length), rowSize, offset);
        }
    }
}
