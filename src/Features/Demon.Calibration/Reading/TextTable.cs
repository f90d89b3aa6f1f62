using System.Text.RegularExpressions;
using Demon.Calibration.Reading.Arrays;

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

    /// <summary>Of a file with long lines, fewer lines are looked at.</summary>
    private const int MaxPreviewCharacters = 2 * LineReader.MaxLength;

    private readonly Stream file;
    private readonly CellFormat format;
    private readonly int width;
    private readonly int headerLines;
    private readonly IReadOnlyList<Statement> statements;

    private TextTable(Stream file, string name, List<string> lines, string[] sample)
        : base(name)
    {
        this.file = file;
        format = CellFormat.Of(sample, name);
        string[][] sampleRows = [.. sample.Select(format.CellsOf)];
        width = sampleRows.CountBy(row => row.Length).MaxBy(count => count.Value).Key;
        if (width > CellFormat.MaxColumns)
        {
            throw new BadInputException(
                $"{name} has {format.AllCellsOf(sample[0]).Count():N0} columns, and at most {CellFormat.MaxColumns:N0} can be read. " +
                "Save the position in a file with fewer columns.");
        }

        int[] numeric = [.. Enumerable.Range(0, width).Where(index => 2 * sampleRows.Count(row => IsNumber(row, index)) > sample.Length)];
        if (numeric.Length == 0)
        {
            string example = sample.FirstOrDefault(line => !format.CellsOf(line).All(format.IsNumber), sample[0]);
            throw new BadInputException(
                $"{name} has no column of numbers. Line {lines.IndexOf(example) + 1} is \"{Spelling.Excerpt(example)}\".");
        }

        int[] empty = [.. Enumerable.Range(0, width).Where(index => sampleRows.All(row => index >= row.Length || row[index] == ""))];
        headerLines = FirstRowOfNumbers(lines, numeric, empty);
        statements = HeaderStatements.In(lines[..headerLines], format);
        ColumnLabel[] labels = ColumnLabel.In(lines[..headerLines], format, width, numeric);
        List<double>[] previews = Previews(lines.Skip(headerLines), numeric);
        Columns = [.. numeric.Zip(previews, (index, preview) => new Column(index, labels[index], () => [.. preview]))];
    }

    public override IReadOnlyList<Column> Columns { get; }

    protected override IReadOnlyList<Statement> Statements => statements;

    /// <summary>A text with a few long lines of numbers holds a recording in each line.</summary>
    public static NumberTable Read(Stream file, string name)
    {
        List<string> lines = [];
        var reader = new LineReader(file, name);
        for (long length = 0; lines.Count < MaxHeaderLines + PreviewRows && length < MaxPreviewCharacters && reader.MoveNext();)
        {
            lines.Add(reader.Line.ToString());
            length += reader.Line.Length;
        }

        string[] filled = [.. lines.Where(line => !IsComment(line) && line.Any(char.IsAsciiDigit))];
        string[] sample = [.. filled.TakeLast(Math.Min(SampleLines, (filled.Length + 1) / 2))];
        if (sample.Length == 0)
            throw new BadInputException($"{name} holds no numbers. A recording has a sample or a frequency on each line.");

        if (TextInRows.Read(lines, name) is not { } rows) return new TextTable(file, name, lines, sample);
        return !reader.MoveNext() ? new ArrayTable(name, rows) : throw new BadInputException(
            $"{name} has its recordings in rows, and more than {MaxPreviewCharacters:N0} characters. Save one sample on each line.");
    }

    /// <summary>A line that starts with # or %, unless that is a spreadsheet's #REF! or #N/A.</summary>
    public static bool IsComment(ReadOnlySpan<char> line) => line.TrimStart() is ['#' or '%', ..] && !ErrorAtStart().IsMatch(line);

    public override RowReader Rows(Column? axis, Column signal, List<string> warnings)
    {
        var lines = new LineReader(file, Name);
        while (lines.Number < headerLines) lines.MoveNext();
        return new TextRows(lines, Name, format, width, axis, signal, warnings);
    }

    public static bool IsWord(string cell) => cell is [var first, ..] && char.IsLetter(first) && !LostNumber().IsMatch(cell);

    private bool IsNumber(string[] row, int index) => index < row.Length && format.IsNumber(row[index]);

    private string[] RowIn(string line) => IsComment(line) ? [] : format.CellsOf(line);

    private int FirstRowOfNumbers(List<string> lines, int[] numeric, int[] empty)
    {
        bool HoldsValue(string[] row, int index) => IsNumber(row, index) || (index < row.Length && LostNumber().IsMatch(row[index]));
        bool IsWhole(string[] row) => row.Length == width && numeric.All(index => HoldsValue(row, index));

        // Where the numbers leave a column empty, a line of the header such as "Channels,1" may look like a row.
        bool IsSurelyRow(string[] row) => IsWhole(row) && empty.All(index => row[index] == "");
        int first = Math.Max(0, lines.FindIndex(line => IsSurelyRow(RowIn(line))));

        // Damaged rows at the start are rows all the same, and must be named rather than taken for a header.
        bool IsDamaged(string[] row) => row.Length == width
            ? numeric.Any(index => DigitAtStart().IsMatch(row[index])) && numeric.All(index => !IsWord(row[index]))
            : row.Length < width && format.Separator != ' ' && IsNumber(row, numeric[0]);
        while (first > 0 && RowIn(lines[first - 1]) is var above && (IsWhole(above) || IsDamaged(above))) first--;
        return first;
    }

    private List<double>[] Previews(IEnumerable<string> lines, int[] numeric)
    {
        List<double>[] previews = [.. numeric.Select(_ => new List<double>())];
        foreach (string[] row in lines.Take(PreviewRows).Select(RowIn))
        {
            foreach ((int index, List<double> preview) in numeric.Zip(previews))
            {
                if (index < row.Length && format.TryRead(row[index], out double value)) preview.Add(value);
            }
        }

        return previews;
    }

    [GeneratedRegex(@"^[-+−]?\d")]
    private static partial Regex DigitAtStart();

    [GeneratedRegex($@"^\s*#{SpreadsheetError.AfterMark}")]
    private static partial Regex ErrorAtStart();

    [GeneratedRegex($"^([-+]?(nan|inf|infinity)|n/?a|null|none|##+|#{SpreadsheetError.AfterMark})$", RegexOptions.IgnoreCase)]
    private static partial Regex LostNumber();
}
