using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>Lists the arrays of a .npy file, which may have been saved to several times, or of a .npz archive.</summary>
internal static class NumPyFile
{
    private const int MaxBlocks = 100_000;

    public static void ReadArrays(Stream file, FileContent content)
    {
        List<SavedArray> blocks = BlocksIn(file, content);
        if (blocks is [var only]) Add(content, "", only);
        else if (AreOneRecording(blocks)) AddJoined(content, blocks);
        else foreach ((int index, SavedArray block) in blocks.Index()) Add(content, $"array{index + 1}", block);
    }

    public static void ReadArchive(Stream file, FileContent content)
    {
        var archive = new ZipArchive(new FileSlice(file));
        ZipArchiveEntry[] entries = [.. archive.Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal))];
        if (entries is [])
            throw new BadInputException($"{content.Name} is an archive without NumPy arrays, such as .xlsx. Save the recording as CSV.");

        foreach (ZipArchiveEntry entry in entries)
        {
            using Stream stream = entry.Open();
            var header = NpyHeader.Read(stream);
            if (header.Length + header.DataBytes > entry.Length) throw new EndOfStreamException();

            // Single values are used at once, so they are verified at once.
            if (header.Shape.Items == 1 && header.Fields is not null) Verify(entry);
            var block = new SavedArray(header, new PackedBytes(entry.Open, header.Length));
            Add(content, entry.FullName[..^".npy".Length], block, () => Verify(entry));
        }
    }

    private static List<SavedArray> BlocksIn(Stream file, FileContent content)
    {
        List<SavedArray> blocks = [];
        var stream = new FileSlice(file);
        while (stream.Position < stream.Length)
        {
            var header = NpyHeader.Read(stream);
            if (header.DataBytes > stream.Length - stream.Position) throw new EndOfStreamException();
            blocks.Add(new SavedArray(header, new PackedBytes(() => new FileSlice(file), stream.Position)));
            if (blocks.Count > MaxBlocks)
                throw new BadInputException($"{content.Name} was saved to more than {MaxBlocks:N0} times. Save it again as one array.");
            if (header.Fields is null)
            {
                content.Warnings.Add($"Array {blocks.Count} of {content.Name} does not hold plain numbers. Nothing is read from there on.");
                break;
            }

            stream.Position += (long)header.DataBytes;
        }

        return blocks;
    }

    /// <summary>
    /// The pieces of a recording are alike. Times that were saved before or after their values differ from them in that they rise, and a
    /// few values at a time may as well be the channels of one sample.
    /// </summary>
    private static bool AreOneRecording(List<SavedArray> blocks)
    {
        NpyHeader first = blocks[0].Header;
        bool IsAlike(NpyHeader header) => header is { Fields: { } fields, Shape.Fault: null }
            && fields.SequenceEqual(first.Fields!) && header.Shape.Columns == first.Shape.Columns;
        if (first.Shape.Rows <= ArrayShape.MaxColumns || !blocks.All(block => IsAlike(block.Header))) return false;
        return first.Fields is not [{ Name: "", Type.IsReadable: true }] || blocks[1].Header.Shape.Rows != first.Shape.Rows
            || Rises(blocks[0]) == Rises(blocks[1]);
    }

    private static bool Rises(SavedArray block)
    {
        double[] values = block.Column(block.Header.Fields![0], 0).Blocks().First();
        return values.Zip(values.Skip(1)).All(pair => pair.First <= pair.Second);
    }

    private static void AddJoined(FileContent content, List<SavedArray> blocks)
    {
        long rows = blocks.Sum(block => block.Header.Shape.Rows);
        content.Warnings.Add(
            $"{content.Name} holds {blocks.Count} arrays, which were saved one after another. They are joined into {rows} rows. " +
            "If they are different signals, or have pauses between them, save them with numpy.savez and choose one with --column.");
        AddFields(content, "", blocks[0].Header, (entry, index) => blocks[0].Column(entry, index) with
        {
            Rows = rows,
            Blocks = () => blocks.SelectMany(block => block.Column(entry, index).Blocks()),
        });
    }

    private static void Add(FileContent content, string path, SavedArray block, Action? verify = null)
    {
        if (block.Header is { Fields: [{ Name: "", Type: { Kind: 'U' or 'S' } type }], Shape.Items: 1 })
            content.State(path, block.Text(type));
        else
            AddFields(content, path, block.Header, (entry, index) => block.Column(entry, index) with { Verify = verify });
    }

    private static void AddFields(FileContent content, string path, NpyHeader header, Func<NumberField, int, StoredColumn> columnOf)
    {
        content.Visit(path);
        NumberField[] numeric = [.. header.Fields?.Where(entry => entry.Type.IsReadable) ?? []];
        if (numeric is []) content.Omit(path, "does not hold plain real numbers");
        foreach (NumberField entry in numeric)
            content.Add(entry.Name == "" ? path : Statement.PathOf(path, entry.Name), header.Shape, index => columnOf(entry, index));
    }

    /// <summary>The framework's reader does not compare an entry with its checksum.</summary>
    private static void Verify(ZipArchiveEntry entry)
    {
        using Stream stream = entry.Open();
        var checksum = new Crc32();
        checksum.Append(stream);
        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw new InvalidDataException($"the checksum of {Spelling.Excerpt(entry.FullName)} is wrong");
    }

    private sealed record SavedArray(NpyHeader Header, PackedBytes Bytes)
    {
        public StoredColumn Column(NumberField entry, int index) =>
            Bytes.Column(Header.Shape, index, entry.Type, Header.ItemSize, entry.Offset);

        public string Text(ItemType type)
        {
            using Stream stream = Bytes.Open();
            PackedBytes.Skip(stream, Bytes.Start);
            byte[] text = new byte[type.Size];
            stream.ReadExactly(text);
            return (type.Kind == 'U' ? new UTF32Encoding(type.IsBigEndian, false) : Encoding.UTF8).GetString(text).TrimEnd('\0');
        }
    }
}
