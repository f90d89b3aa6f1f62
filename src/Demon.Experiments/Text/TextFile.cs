using System.Text;
using System.Text.Unicode;

namespace Demon.Experiments.Text;

/// <summary>The one place where a user's file becomes text, however their editor or spreadsheet saved it.</summary>
internal static class TextFile
{
    public const int MaxBytes = 128 << 20;

    /// <summary>The file's text without a byte-order mark, with every line ended by a line feed.</summary>
    public static string Read(string path, int maxBytes = MaxBytes) => Open(path, file =>
    {
        using var bytes = new MemoryStream();
        byte[] buffer = new byte[1 << 16];

        // A pipe has no length, so the limit also holds while reading.
        for (int count; (count = file.Read(buffer)) > 0; bytes.Write(buffer, 0, count))
        {
            if ((file.CanSeek ? file.Length : bytes.Length + count) > maxBytes)
                throw new BadInputException($"{path} is larger than {maxBytes >> 20} MB, the limit for this kind of file.");
        }

        return Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), path);
    });

    /// <summary>Reads a user's file as a stream. A file that is missing or unreadable is bad input.</summary>
    public static T Open<T>(string path, Func<Stream, T> read)
    {
        if (path.Length == 0) throw new BadInputException("The file has an empty name.");
        if (Directory.Exists(path)) throw new BadInputException($"{path} is a folder, but a file is needed here.");
        try
        {
            using FileStream file = File.OpenRead(path);
            return read(file);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new BadInputException($"There is no file {path}.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path} cannot be read: {error.Message}");
        }
    }

    public static string Decode(ReadOnlySpan<byte> bytes, string name)
    {
        string text = EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\u001A');
        if (text.Contains('\0'))
            throw new BadInputException($"{name} is not a text file. Save it as plain text (from a spreadsheet, as CSV).");
        return text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
    }

    /// <summary>The encoding of a file too long to be decoded whole, from its first bytes.</summary>
    public static Encoding EncodingOfStart(ReadOnlySpan<byte> start, string name)
    {
        // The last character may be cut in two.
        ReadOnlySpan<byte> whole = start[..(start.LastIndexOfAnyInRange((byte)0, (byte)0x7F) + 1)];
        Decode(whole, name);
        return EncodingOf(whole);
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,

        // Outside comments only µ, ° and Å matter. Under another code page they become an unknown unit, never a wrong one.
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };
}
