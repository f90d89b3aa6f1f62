using System.Text.RegularExpressions;
using Demon.Physics.Protocols;
using static Demon.Experiments.Text.DelimitedText;

namespace Demon.Trap.Tables;

/// <summary>The text of a table, cut into titles, a header, comments and rows of cells.</summary>
internal sealed partial class TableText(string name, TableHeader header, char separator, IReadOnlyList<TableLine> titles, string body)
{
    private const int MaxTitleLines = 100;
    private const int MaxLineLength = 100_000;

    // In the order in which they are looked for. Without any of them, spaces separate the cells.
    private const string Separators = ";\t,|";

    public string Name => name;

    public TableHeader Header => header;

    public char Separator => separator;

    public IReadOnlyList<TableLine> Titles => titles;

    public int HeaderLine => Titles.Count + 1;

    public IEnumerable<TableLine> BodyLines => LinesOf(body, HeaderLine + 1).Select(line => line.Line);

    public static TableText Of(string text, string name, SiScale scale)
    {
        List<TableLine> titles = [];
        BadInputException? refusal = null;
        foreach ((TableLine line, int end) in LinesOf(text, firstNumber: 1).Take(MaxTitleLines))
        {
            if (line.Text.Contains("trap", StringComparison.OrdinalIgnoreCase))
            {
                // A title may mention the columns too, but it is followed by the real header rather than by data.
                char separator = Separators.FirstOrDefault(line.Text.Contains, ' ');
                bool dataFollow = DataFollow(text, end);
                try
                {
                    string[] cells = CellsOf(WithoutCommentMark(line.Text), separator);
                    if ((dataFollow || separator != ' ') && TableHeader.Parse(cells, scale, $"{name}, line {line.Number}") is { } header)
                        return new TableText(name, header, separator, titles, text[end..]);
                }
                catch (BadInputException error) when (!dataFollow)
                {
                    refusal = error;
                }
            }

            titles.Add(line);
        }

        throw refusal ?? new BadInputException(
            $"{name} has no header in its first {MaxTitleLines} lines. " +
            $"Name the columns after the inputs and {TableColumn.Output}: v,{TableColumn.Output}");
    }

    /// <summary>The rows below the header, without comments and empty rows.</summary>
    public IEnumerable<TableRow> DataRows()
    {
        if (LineWithDigit().Count(body) > ProtocolShape.MaxParameters)
            throw new BadInputException($"{Name} has too many rows. A table may have at most {ProtocolShape.MaxParameters} points.");
        foreach (TableRow row in RowsOf(body, Separator, HeaderLine + 1))
        {
            if (row.Cells.All(cell => cell.Length == 0)) continue;
            bool tooMany = row.Cells.Skip(Header.Width).Any(cell => cell.Length > 0);

            // Between spaces a missing cell leaves no trace, so the others would be read in the wrong columns.
            bool tooFew = Separator == ' ' && row.Cells.Length < Header.Width && !IsInBrackets(row.Cells[0]);
            if (tooMany || tooFew)
            {
                string advice = Separator == ',' ? " Decimal commas need semicolons or tabs between the cells." : "";
                throw new BadInputException(
                    $"{Name}, line {row.Line}: {row.Cells.Length} cells, but the header has {Header.Width}.{advice}");
            }

            yield return row;
        }
    }

    /// <summary>Whether the next line from here on, empty ones and comments apart, holds numbers or units.</summary>
    private static bool DataFollow(string text, int start)
    {
        string ahead = text[start..Math.Min(text.Length, start + MaxLineLength)];
        TableLine? next = LinesOf(ahead, firstNumber: 1).Select(line => line.Line)
            .FirstOrDefault(line => !string.IsNullOrWhiteSpace(line.Text) && !(IsComment(line) && !MentionsOutput(line)));
        return next is not null && (StartsWithNumber(next) || TableUnits.HoldsUnitsAlone(next.Text));
    }

    private static bool MentionsOutput(TableLine line) => line.Text.Contains(TableColumn.Output, StringComparison.OrdinalIgnoreCase);

    /// <summary>Each line, cut off at <see cref="MaxLineLength"/>, and where the next one starts.</summary>
    private static IEnumerable<(TableLine Line, int End)> LinesOf(string text, int firstNumber)
    {
        int start = 0;
        for (int number = firstNumber; start < text.Length; number++)
        {
            int lineFeed = text.IndexOf('\n', start);
            int length = (lineFeed < 0 ? text.Length : lineFeed) - start;
            var line = new TableLine(number, text.Substring(start, Math.Min(length, MaxLineLength)));
            start = Math.Min(text.Length, start + length + 1);
            yield return (line, start);
        }
    }

    /// <summary>A line that is no comment and holds a digit.</summary>
    [GeneratedRegex(@"^(?![ \t]*#)[^\d\n]*\d", RegexOptions.Multiline)]
    private static partial Regex LineWithDigit();
}
