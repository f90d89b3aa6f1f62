using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>
/// Lists the variables of a MATLAB file of version 5 to 7, after MathWorks' "MAT-File Format". The file is a row of elements, each with
/// a type and a length. A variable is an element that holds elements, and may be compressed as a whole. An instance walks through one.
/// </summary>
internal sealed class MatlabFile(FileContent content, Func<Stream> open, Stream stream, bool isBigEndian, Action? verify)
{
    private const int HeaderBytes = 128;
    private const int LongestNames = 1 << 20;
    private const int MatrixType = 14, CompressedType = 15, Utf8Type = 16;
    private const int CellClass = 1, StructClass = 2, CharClass = 4, FirstNumericClass = 6, LastNumericClass = 15, OpaqueClass = 17;
    private const int ComplexFlag = 0x800;

    /// <summary>The bytes that have been read, and those that are to be passed over before the next are.</summary>
    private long position, pending;

    private long Position => position + pending;

    public static bool IsStartOfOne(ReadOnlySpan<byte> start) => start.Length < HeaderBytes
        ? start.StartsWith("MATLAB"u8)
        : start[124..HeaderBytes] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    public static void Read(Stream file, FileContent content)
    {
        if (file.Length < HeaderBytes) throw new EndOfStreamException();
        file.Position = HeaderBytes - 2;
        bool isBigEndian = file.ReadByte() == 'M';
        for (long start = HeaderBytes; start < file.Length;)
        {
            long tagStart = start;
            Stream Plain() => new FileSlice(file, tagStart, file.Length - tagStart);
            Element element = new MatlabFile(content, Plain, Plain(), isBigEndian, null).NextElement();
            if (tagStart + element.Start + element.Length > file.Length) throw new EndOfStreamException();

            Stream Inflated() => new ZLibStream(new FileSlice(file, tagStart + element.Start, element.Length), CompressionMode.Decompress);
            bool isCompressed = element.Type == CompressedType;
            Func<Stream> open = isCompressed ? Inflated : Plain;
            Action? verify = isCompressed ? () => ReadToEnd(open) : null;

            // A small variable may be a single value, which is used at once.
            if (element.Length < FileContent.LongestText) verify?.Invoke();
            using Stream stream = open();
            new MatlabFile(content, open, stream, isBigEndian, verify).ReadVariable(null, long.MaxValue);

            // A compressed element has no padding.
            start += isCompressed ? element.Start + element.Length : element.End;
        }
    }

    /// <summary>The checksum of a compressed variable is compared at its end.</summary>
    private static void ReadToEnd(Func<Stream> open)
    {
        using Stream stream = open();
        stream.CopyTo(Stream.Null);
    }

    /// <summary>The path is null for a variable of the file itself, which has its own name.</summary>
    private void ReadVariable(string? path, long limit)
    {
        Element variable = NextElement();
        if (variable.Type != MatrixType || variable.End > limit) throw new InvalidDataException("a variable has a damaged header");
        content.Visit(path ?? "");
        if (variable.Length > 0) ReadContent(path, variable.End);
        MoveTo(variable.End);
    }

    private void ReadContent(string? path, long end)
    {
        long flags = NextIntegers()[0];
        long kind = flags & 0xFF;
        long[] lengths = kind == OpaqueClass ? [] : NextIntegers();
        string name = Encoding.Latin1.GetString(NextBytes());
        path ??= name;

        // MATLAB keeps the insides of its objects in a variable without a name.
        if (path == "") return;
        var shape = new ArrayShape([.. lengths.Reverse()]);
        if (kind is StructClass or CellClass) ReadMembers(path, shape, kind == StructClass ? NextFieldNames() : [""], end);
        else if (kind == CharClass) ReadText(path);
        else if (kind is >= FirstNumericClass and <= LastNumericClass && (flags & ComplexFlag) == 0) ReadNumbers(path, shape, end);
        else content.Omit(path, "does not hold plain real numbers");
    }

    /// <summary>A cell array is read as an array of structs with one field without a name.</summary>
    private void ReadMembers(string path, ArrayShape shape, string[] fields, long end)
    {
        for (long index = 0; index < shape.Items && fields.Length > 0; index++)
        {
            string item = shape.Items == 1 ? path : $"{path}/{index + 1}";
            foreach (string name in fields) ReadVariable(name == "" ? item : $"{item}/{name}", end);
        }
    }

    private void ReadNumbers(string path, ArrayShape shape, long end)
    {
        // MATLAB may store doubles as small integers, so the type is that of the element and not of the variable.
        Element data = NextElement();
        ItemType type = TypeOf(data);
        if (data.Length != shape.Items * type.Size || data.End > end)
            throw new InvalidDataException($"the size of {Spelling.Excerpt(path)} does not agree with its shape");
        if (shape.Items == 1)
        {
            content.State(path, NumberText.Exact(type.Read(BytesOf(data), type.Size, 0)[0]));
            return;
        }

        var bytes = new PackedBytes(open, data.Start);
        content.Add(path, shape, index => bytes.Column(shape, index, type) with { Verify = verify });
    }

    private void ReadText(string path)
    {
        Element text = NextElement();
        if (text.Length > FileContent.LongestText) return;
        bool isNarrow = text.Type is Utf8Type or 1 or 2;
        Encoding encoding = isNarrow ? Encoding.UTF8 : isBigEndian ? Encoding.BigEndianUnicode : Encoding.Unicode;
        content.State(path, encoding.GetString(BytesOf(text)));
    }

    private string[] NextFieldNames()
    {
        long width = NextIntegers()[0];
        return [.. NextBytes().Chunk((int)Math.Max(1, width)).Select(name => Encoding.Latin1.GetString(name).Split('\0')[0])];
    }

    private ItemType TypeOf(Element element) => element.Type switch
    {
        1 or 3 or 5 => new ItemType('i', 1 << (element.Type / 2), isBigEndian),
        2 or 4 or 6 => new ItemType('u', 1 << (element.Type / 2 - 1), isBigEndian),
        7 => new ItemType('f', 4, isBigEndian),
        9 => new ItemType('f', 8, isBigEndian),
        12 => new ItemType('i', 8, isBigEndian),
        13 => new ItemType('u', 8, isBigEndian),
        _ => throw new InvalidDataException($"numbers have the unknown type {element.Type}"),
    };

    private long[] NextIntegers()
    {
        Element element = NextElement();
        ItemType type = TypeOf(element);
        return [.. type.Read(BytesOf(element), type.Size, 0).Select(number => (long)number)];
    }

    private byte[] NextBytes() => BytesOf(NextElement());

    private byte[] BytesOf(Element element)
    {
        if (element.Length > LongestNames) throw new InvalidDataException("a variable has a damaged header");
        byte[] bytes = Take((int)element.Length);
        MoveTo(element.End);
        return bytes;
    }

    /// <summary>Data of up to four bytes share eight with their type and length. Others are padded to a multiple of eight.</summary>
    private Element NextElement()
    {
        uint NextWord() => isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(Take(4)) : BinaryPrimitives.ReadUInt32LittleEndian(Take(4));
        uint first = NextWord();
        if (first >> 16 != 0) return new Element((int)(first & 0xFFFF), Position, first >> 16, Position + 4);
        long length = NextWord();
        return new Element((int)first, Position, length, Position + (length + 7) / 8 * 8);
    }

    /// <summary>Nothing is inflated until more is read, so a large variable is listed from its first bytes.</summary>
    private void MoveTo(long target) =>
        pending = target >= Position ? target - position : throw new InvalidDataException("a variable is longer than it says");

    private byte[] Take(int count)
    {
        PackedBytes.Skip(stream, pending);
        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        (position, pending) = (Position + count, 0);
        return bytes;
    }

    private readonly record struct Element(int Type, long Start, long Length, long End);
}
