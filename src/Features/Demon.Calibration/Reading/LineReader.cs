using System.Text;

namespace Demon.Calibration.Reading;

/// <summary>Reads a text of any length from its start, a line at a time, without making a string of each.</summary>
internal sealed class LineReader
{
    /// <summary>It leaves room for a trace that was saved as one row.</summary>
    public const int MaxLength = 1 << 25;

    private const int BlockLength = 1 << 16;

    /// <summary>The longest line ending is CR CR LF.</summary>
    private const int LongestEnding = 3;

    private readonly Stream file;
    private readonly string name;
    private readonly Decoder decoder;
    private readonly byte[] bytes = new byte[BlockLength];
    private char[] text = new char[3 * BlockLength];
    private int lineStart;
    private int lineLength;
    private int next;
    private int filled;
    private bool isExhausted;

    public LineReader(Stream file, string name)
    {
        this.file = file;
        this.name = name;
        file.Position = 0;
        int count = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        decoder = TextFile.EncodingOfStart(bytes.AsSpan(0, count), name).GetDecoder();
        file.Position = 0;
    }

    /// <summary>Lines are counted from 1.</summary>
    public long Number { get; private set; }

    /// <summary>It is valid until the next <see cref="MoveNext"/>.</summary>
    public ReadOnlySpan<char> Line => text.AsSpan(lineStart, lineLength);

    public bool MoveNext()
    {
        for (int searched = 0; ;)
        {
            ReadOnlySpan<char> rest = text.AsSpan(next..filled);
            int length = rest[searched..].IndexOfAny('\r', '\n') is >= 0 and var found ? searched + found : -1;
            if (isExhausted || (length >= 0 && length + LongestEnding <= rest.Length)) return Take(rest, length < 0 ? rest.Length : length);
            if (rest.Length > MaxLength)
            {
                throw new BadInputException(
                    $"{name}, line {Number + 1} is longer than {MaxLength:N0} characters. Save one sample on each line.");
            }

            searched = length < 0 ? rest.Length : length;
            Refill();
        }
    }

    private bool Take(ReadOnlySpan<char> rest, int length)
    {
        if (rest.IsEmpty) return false;
        int ending = rest[length..] switch
        {
            [] => 0,
            ['\r', '\r', '\n', ..] => 3,
            ['\r', '\n', ..] => 2,
            _ => 1,
        };

        lineStart = next;
        lineLength = length;
        next += length + ending;
        Number++;

        // A byte-order mark may start a file, and an old end-of-file mark may end it.
        for (; Line is ['\uFEFF', ..]; lineLength--) lineStart++;
        if (Line is [.., '\u001A']) lineLength--;
        return true;
    }

    private void Refill()
    {
        if (next > 0) text.AsSpan(next..filled).CopyTo(text);
        filled -= next;
        next = 0;
        if (filled + 2 * BlockLength > text.Length) Array.Resize(ref text, Math.Min(2 * text.Length, MaxLength + 2 * BlockLength));
        int count = file.Read(bytes);
        isExhausted = count == 0;
        filled += decoder.GetChars(bytes.AsSpan(0, count), text.AsSpan(filled), flush: isExhausted);
    }
}
