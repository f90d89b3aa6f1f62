using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>
/// The start of a NumPy array: the magic, the version, the length of the rest in 2 bytes (4 from version 2 on), and a Python dictionary.
/// A plain array has one field without a name. The fields are null for Python objects, and for records that hold records or arrays.
/// </summary>
internal sealed partial record NpyHeader(int Length, ArrayShape Shape, IReadOnlyList<NumberField>? Fields)
{
    private const int MaxBytes = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public int ItemSize => Fields?.Sum(entry => entry.Type.Size) ?? 0;

    public double DataBytes => Shape.Items * ItemSize;

    public static NpyHeader Read(Stream stream)
    {
        byte[] start = new byte[Magic.Length + 6];
        stream.ReadExactly(start, 0, Magic.Length + 2);
        int lengthBytes = start[Magic.Length] == 1 ? 2 : 4;
        stream.ReadExactly(start, Magic.Length + 2, lengthBytes);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(start.AsSpan(Magic.Length + 2));
        if (!start.AsSpan().StartsWith(Magic) || length > MaxBytes) throw new InvalidDataException("an array has a damaged header");

        byte[] dictionary = new byte[length];
        stream.ReadExactly(dictionary);
        string text = (start[Magic.Length] < 3 ? Encoding.Latin1 : Encoding.UTF8).GetString(dictionary);
        if (Lengths().Match(text) is not { Success: true } shape || Order().Match(text) is not { Success: true } order)
            throw new InvalidDataException("an array has a damaged header");

        long[] lengths = [.. shape.Groups["length"].Captures.Select(digits => long.Parse(digits.Value, CultureInfo.InvariantCulture))];
        if (order.Groups["fortran"].Success) Array.Reverse(lengths);
        return new NpyHeader(Magic.Length + 2 + lengthBytes + dictionary.Length, new ArrayShape(lengths), FieldsIn(text));
    }

    private static List<NumberField>? FieldsIn(string text)
    {
        if (Descriptor().Match(text) is not { Success: true } match) return null;
        List<NumberField> fields = [];
        int offset = 0;
        foreach ((Capture name, Capture code) in match.Groups["name"].Captures.Zip(match.Groups["type"].Captures))
        {
            // The size of a text counts its characters, which have four bytes each.
            char kind = code.Value[1];
            int size = int.Parse(code.Value[2..].Split('[')[0], CultureInfo.InvariantCulture) * (kind == 'U' ? 4 : 1);
            fields.Add(new NumberField(name.Value, new ItemType(kind, size, IsBigEndian: code.Value[0] == '>'), offset));
            offset += size;
        }

        return offset <= MaxBytes ? fields : null;
    }

    [GeneratedRegex(@"'shape':\s*\((\s*(?<length>[0-9]{1,18})L?\s*(,|(?=\))))*\s*\)")]
    private static partial Regex Lengths();

    [GeneratedRegex(@"'fortran_order':\s*((?<fortran>True)|False)")]
    private static partial Regex Order();

    [GeneratedRegex(
        """
        'descr': \s* ( (?<name>) '(?<type> [<>|=] [A-Za-z] [0-9]{1,4} (\[\w+\])? )'
                     | \[ ( \( '(?<name>[^']*)', \s* '(?<type> [<>|=] [A-Za-z] [0-9]{1,4} (\[\w+\])? )' \) ,? \s* )+ \] )
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Descriptor();
}
