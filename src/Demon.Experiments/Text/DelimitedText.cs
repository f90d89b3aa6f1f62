using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Demon.Experiments.Text;

/// <summary>A row of trimmed cells, and its line in the file, counted from 1.</summary>
internal sealed record TableRow(int Line, string[] Cells)
{
    public string Cell(int column) => Cells.ElementAtOrDefault(column) ?? "";
}

/// <summary>A line of the file, counted from 1.</summary>
internal sealed record TableLine(int Number, string Text);

/// <summary>Cuts text into comments, rows and cells, as spreadsheets and scripts save it.</summary>
internal static partial class DelimitedText
{
    public static bool IsComment(TableLine line) => Comment().IsMatch(line.Text);

    public static bool StartsWithNumber(TableLine line) => NumberAtStart().IsMatch(line.Text);

    /// <summary>NumPy starts a header with #, and MATLAB with %.</summary>
    public static string WithoutCommentMark(string line) => line.TrimStart('#', '%', ' ');

    public static string[] CellsOf(string line, char separator) => RowsOf(line, separator, firstLine: 1).FirstOrDefault()?.Cells ?? [];

    public static bool IsInBrackets(string text) => text is ['(', .., ')'] or ['[', .., ']'] or ['{', .., '}'];

    public static string WithoutBrackets(string text)
    {
        text = text.Trim();
        return IsInBrackets(text) ? text[1..^1].Trim() : text;
    }

    /// <summary>Every row, with a comment as an empty one. A space as the separator stands for any run of spaces and tabs.</summary>
    public static IEnumerable<TableRow> RowsOf(string text, char separator, int firstLine)
    {
        if (separator == ' ')
        {
            text = SpacesBetweenCells().Replace(Margin().Replace(text, ""), "\t");
            separator = '\t';
        }

        // Comments go first, since a lone quote in one would swallow the rows after it.
        using SepReader reader = Sep.New(separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
            .FromText(Comment().Replace(text, ""));

        // Counted here, since Sep 0.18 numbers the first row of a file without a header as line 2.
        int line = firstLine;
        while (reader.MoveNext())
        {
            yield return new TableRow(line, CellsOf(reader.Current));
            line += 1 + reader.Current.Span.Count('\n');
        }
    }

    private static string[] CellsOf(SepReader.Row row)
    {
        string[] cells = new string[row.ColCount];
        for (int i = 0; i < cells.Length; i++) cells[i] = row[i].ToString().Trim();
        return cells;
    }

    [GeneratedRegex(@"^[""',;\s]*[-+−]?[.,]?\d")]
    private static partial Regex NumberAtStart();

    /// <summary>A line that starts with #, unless that is a spreadsheet's #REF! or #N/A.</summary>
    [GeneratedRegex($"^[ ]*#(?!{SpreadsheetError.AfterMark}).*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"^[ \t]+|[ \t]+$", RegexOptions.Multiline)]
    private static partial Regex Margin();

    /// <summary>Spaces, but not those that join a name to its unit: <c>v (um/s)</c> and <c>x / nm</c> are one cell each.</summary>
    [GeneratedRegex(@"(?<![/ \t])(?>[ \t]+)(?![(\[/])")]
    private static partial Regex SpacesBetweenCells();
}
