using System.Text.RegularExpressions;

namespace Demon.Calibration.Reading;

/// <summary>
/// A recording as text. Instruments put anything above their numbers, so the layout is taken from the later of the first lines, and
/// the numbers start where the lines begin to look like those.
/// </summary>
internal sealed partial class TextTable : NumberTable
{
    private const int MaxHeaderLines = 1000;

    /// <summary>Of the lines that surely hold numbers, so many settle the format.</summary>
    private const int SampleLines = 400;

    private readonly Stream file;
    private readonly CellFormat format;
    private readonly int width;
    private readonly int headerLines;

    public TextTable(Stream file, string name)
        : base(name)
    {
        this.file = file;
        List<string> lines = [];
        for (var reader = new LineReader(file, name); lines.Count < MaxHeaderLines + PreviewRows && reader.MoveNext();)
            lines.Add(reader.Line.ToString());
        string[] filled = [.. lines.Where(line => !IsComment(line) && line.Any(char.IsAsciiDigit))];
        string[] sample = [.. filled.TakeLast(Math.Min(SampleLines, (filled.Length + 1) / 2))];
        if (sample.Length == 0)
            throw new BadInputException($"{name} holds no numbers. A recording has a sample or a frequency on each line.");

        format = CellFormat.Of(sample, name);
        string[][] sampleRows = [.. sample.Select(format.CellsOf)];
        width = sampleRows.CountBy(row => row.Length).MaxBy(count => count.Value).Key;
        int[] numeric = [.. Enumerable.Range(0, width).Where(index => 2 * sampleRows.Count(row => IsNumber(row, index)) > sample.Length)];
        if (numeric.Length == 0)
        {
            string example = sample.FirstOrDefault(line => !format.CellsOf(line).All(format.IsNumber), sample[0]);
            throw new BadInputException(
                $"{name} has no column of numbers. Line {lines.IndexOf(example) + 1} is \"{Spelling.Excerpt(example)}\".");
        }

        string[][] rows = [.. lines.Select(line => IsComment(line) ? [] : format.CellsOf(line))];
        headerLines = FirstRowOfNumbers(rows, numeric);
        Facts = HeaderFacts.In(lines[..headerLines], format);
        ColumnLabel[] labels = ColumnLabel.In(lines[..headerLines], format, width, numeric);
        Columns = [.. numeric.Select(index => new Column(index, labels[index], [.. NumbersIn(rows.Skip(headerLines), index)]))];
    }

    public override IReadOnlyList<Column> Columns { get; }

    public override HeaderFacts Facts { get; }

    /// <summary>A line that starts with # or %, unless that is a spreadsheet's #REF! or #N/A.</summary>
    public static bool IsComment(ReadOnlySpan<char> line) => line.TrimStart() is ['#' or '%', ..] && !ErrorAtStart().IsMatch(line);

    public override RowReader Rows(Column? axis, Column signal, List<string> warnings)
    {
        var lines = new LineReader(file, Name);
        while (lines.Number < headerLines) lines.MoveNext();
        return new TextRows(lines, Name, format, width, axis, signal, warnings);
    }

    private static bool IsWord(string cell) => cell is [var first, ..] && char.IsLetter(first) && !LostNumber().IsMatch(cell);

    private bool IsNumber(string[] row, int index) => index < row.Length && format.IsNumber(row[index]);

    private int FirstRowOfNumbers(string[][] rows, int[] numeric)
    {
        bool HoldsValue(string[] row, int index) => IsNumber(row, index) || (index < row.Length && LostNumber().IsMatch(row[index]));
        bool IsWhole(string[] row) => row.Length == width && numeric.All(index => HoldsValue(row, index));
        int first = Math.Max(0, Array.FindIndex(rows, IsWhole));

        // Damaged rows at the start are rows all the same, and must be named rather than taken for a header.
        bool IsDamaged(string[] row) => row.Length == width
            ? numeric.Any(index => DigitAtStart().IsMatch(row[index])) && numeric.All(index => !IsWord(row[index]))
            : row.Length < width && format.Separator != ' ' && IsNumber(row, numeric[0]);
        while (first > 0 && IsDamaged(rows[first - 1])) first--;
        return first;
    }

    private IEnumerable<double> NumbersIn(IEnumerable<string[]> rows, int index)
    {
        foreach (string[] row in rows.Take(PreviewRows))
        {
            if (index < row.Length && format.TryRead(row[index], out double value)) yield return value;
        }
    }

    [GeneratedRegex(@"^[-+−]?\d")]
    private static partial Regex DigitAtStart();

    [GeneratedRegex($@"^\s*#{SpreadsheetError.AfterMark}")]
    private static partial Regex ErrorAtStart();

    [GeneratedRegex($"^([-+]?(nan|inf|infinity)|n/?a|null|none|##+|#{SpreadsheetError.AfterMark})$", RegexOptions.IgnoreCase)]
    private static partial Regex LostNumber();
}
