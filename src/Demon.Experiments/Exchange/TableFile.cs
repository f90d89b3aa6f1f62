using System.Text.RegularExpressions;
using Demon.Experiments.Sections;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics;
using Demon.Physics.Protocols;
using nietras.SeparatedValues;

namespace Demon.Experiments.Exchange;

/// <summary>Reads a look-up table from CSV: a row for each point of a full grid, in any order.</summary>
internal static partial class TableFile
{
    private const int MaxTitleLines = 100, MaxLineLength = 100_000;

    /// <param name="text">The file's content.</param>
    /// <param name="name">For messages.</param>
    /// <param name="scale">For columns in SI units.</param>
    /// <param name="order">The order that the inputs shall have; otherwise x, v, trap. That of the columns never matters.</param>
    public static Protocol Parse(string text, string name, SiScale scale, IReadOnlyList<Input>? order = null)
    {
        (TableHeader header, char separator, int headerLine, int start) = FindHeader(text, name, scale);
        header = header with
        {
            Columns = [.. header.Columns.OrderBy(column =>
                (column.Input is null, order is [var first, ..] && column.Input != first, column.Input?.Sensor, column.Input?.Age))],
        };
        if (DataLine().Count(text.AsSpan(start)) > ProtocolShape.MaxParameters)
            throw new BadInputException($"{name} has too many rows. A table may have at most {ProtocolShape.MaxParameters} points.");
        List<(int Line, string[] Cells)> rows = [];
        foreach ((int offset, string[] cells) in Rows(text[start..], separator))
        {
            int line = headerLine + offset;
            if (cells.All(cell => cell.Length == 0)) continue;
            if (cells.Skip(header.Width).Any(cell => cell.Length > 0) || (separator == ' ' && cells.Length != header.Width))
            {
                throw new BadInputException($"{name}, line {line}: {cells.Length} cells, but the header has {header.Width}." +
                    (separator == ',' ? " Decimal commas need semicolons or tabs between the cells." : ""));
            }

            rows.Add((line, [.. header.Columns.Select(column => cells.ElementAtOrDefault(column.Index) ?? "")]));
        }

        // One cell that can only have a decimal comma settles what "1,234" means in the others.
        bool decimalComma = rows.Exists(row => row.Cells.Any(cell => cell.Contains(',') && NumberText.HasDecimalComma(cell)));
        double[] Numbers(int line, string[] cells) =>
            [.. cells.Zip(header.Columns, (cell, column) => Number(cell, column, decimalComma, name, line))];
        return Grid(header, [.. rows.Select(row => (row.Line, Numbers(row.Line, row.Cells)))], name);
    }

    private static (TableHeader, char Separator, int Line, int End) FindHeader(string text, string name, SiScale scale)
    {
        BadInputException? refusal = null;
        for (int line = 1, start = 0; line <= MaxTitleLines && start < text.Length; line++)
        {
            int end = text.IndexOf('\n', start) + 1 is > 0 and var next ? next : text.Length;
            string content = text[start..Math.Min(end, start + MaxLineLength)].TrimEnd('\n');
            start = end;
            if (!content.Contains("trap", StringComparison.OrdinalIgnoreCase)) continue;
            char separator = ";\t,|".FirstOrDefault(content.Contains, ' ');
            string[] cells = Rows(content.TrimStart('#', '%', ' '), separator).FirstOrDefault().Cells ?? [];

            // A title may mention the columns too, and is followed by the real header rather than by numbers.
            string following = text[end..Math.Min(text.Length, end + MaxLineLength)].TrimStart();
            if (separator == ' ' && !StartsWithNumber().IsMatch(following)) continue;
            try
            {
                if (TableHeader.Parse(cells, scale, $"{name}, line {line}") is { } header) return (header, separator, line, end);
            }
            catch (BadInputException error) when (!StartsWithNumber().IsMatch(following))
            {
                refusal = error;
            }
        }

        throw refusal ?? new BadInputException(
            $"{name} has no header in its first {MaxTitleLines} lines. " +
            $"Name the columns after the inputs and {TableColumn.Output}: v,{TableColumn.Output}");
    }

    /// <summary>Rows of trimmed cells, each with its line counted from 1.</summary>
    private static IEnumerable<(int Line, string[] Cells)> Rows(string text, char separator)
    {
        if (separator == ' ') (text, separator) = (Gap().Replace(Margin().Replace(text, ""), "\t"), '\t');

        // A lone quote in a comment would swallow the rows after it.
        using SepReader reader = Sep.New(separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
            .FromText(Comment().Replace(text, ""));

        // Counted here, since Sep 0.18 numbers the first row of a file without a header as line 2.
        for (int line = 1; reader.MoveNext(); line += 1 + reader.Current.Span.Count('\n')) yield return (line, CellsOf(reader.Current));
    }

    private static string[] CellsOf(SepReader.Row row)
    {
        string[] cells = new string[row.ColCount];
        for (int i = 0; i < cells.Length; i++) cells[i] = row[i].ToString().Trim();
        return cells;
    }

    private static double Number(string cell, TableColumn column, bool decimalComma, string name, int line)
    {
        bool ambiguous = !decimalComma && cell.Contains(',') && NumberText.IsAmbiguous(cell);
        double? number = ambiguous ? null : NumberText.Parse(cell, decimalComma) * column.Unit;
        if (number is { } value && ProtocolSection.Magnitude.Hold(value)) return value + 0.0;
        string problem = cell.Length == 0 ? "is empty" : $"holds \"{Spelling.Excerpt(cell)}\", " + (
            ambiguous ? "whose comma may mark decimals or thousands. Write it with a decimal point and no other mark"
            : number is not null ? $"but must be {ProtocolSection.Magnitude}"
            : NumberText.Parse(cell) is not null ? "with a point, but other cells have decimal commas. Use one mark throughout"
            : Unit.Parse(cell) is not null ? $"which is a unit. Put it in the header: {column.Name} ({cell})"
            : "which is not a number");
        throw new BadInputException($"{name}, line {line}: {column.Name} {problem}.");
    }

    private static Protocol Grid(TableHeader header, (int Line, double[] Values)[] rows, string name)
    {
        TableColumn[] inputs = [.. header.Columns.SkipLast(1)];
        string Point(params double[] values) =>
            string.Join(", ", inputs.Select((column, i) => $"{column.Name} = {NumberText.Rounded(values[i] / column.Unit, 10)}"));

        // Points are told apart as the kernel does, in single precision. That also forgives a spreadsheet's 0.30000000000000004.
        (int Line, double[] Values)[] sorted =
            [.. rows.OrderBy(row => (float)row.Values[0]).ThenBy(row => (float)row.Values[inputs.Length - 1])];
        foreach (var (first, second) in sorted.Zip(sorted.Skip(1)))
        {
            if ((float)first.Values[0] == (float)second.Values[0] && (float)first.Values[^2] == (float)second.Values[^2])
                throw new BadInputException(
                    $"{name}, line {second.Line}: the point {Point(second.Values)} repeats line {first.Line}.{header.Unread}");
        }

        double[][] axes =
            [.. inputs.Select((_, i) => rows.Select(row => row.Values[i]).Order().DistinctBy(point => (float)point).ToArray())];
        if (Array.FindIndex(axes, axis => axis.Length < 2) is >= 0 and var flat)
            throw new BadInputException(
                $"{name}: a table needs at least two values of {inputs[flat].Name}, and this has {axes[flat].Length}.");
        if (inputs.Length == 2 && (long)axes[0].Length * axes[1].Length != sorted.Length)
        {
            // The value that the fewest rows share, for its axis, is beside the gap, or is itself a slip of the fingers.
            (int axis, var sparse) = Enumerable.Range(0, 2)
                .Select(i => (axis: i, rows: sorted.GroupBy(row => (float)row.Values[i]).MinBy(group => group.Count())!))
                .MinBy(candidate => (double)candidate.rows.Count() / axes[1 - candidate.axis].Length);
            double missing = axes[1 - axis].ExceptBy(sparse.Select(row => (float)row.Values[1 - axis]), point => (float)point).First();
            (int line, double[] values) = sparse.MinBy(row => Math.Abs(row.Values[1 - axis] - missing));
            throw new BadInputException(
                $"{name}, line {line}: the grid has a gap. This line has {Point(values)}, but none has " +
                $"{(axis == 0 ? Point(values[0], missing) : Point(missing, values[1]))}. Every combination needs a row.");
        }

        return new Protocol(new TableShape([.. inputs.Select(column => column.Input!.Value)], axes), sorted.Select(row => row.Values[^1]));
    }

    [GeneratedRegex(@"^[""',;\s]*[-+−]?[.,]?\d")]
    private static partial Regex StartsWithNumber();

    [GeneratedRegex(@"^(?![ \t]*#)[^\d\n]*\d", RegexOptions.Multiline)]
    private static partial Regex DataLine();

    /// <summary>A line that starts with #, unless that is a spreadsheet's #REF! or #N/A.</summary>
    [GeneratedRegex(@"^#(?![A-Z/0]+[!?]|N/A).*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"^[ \t]+|[ \t]+$", RegexOptions.Multiline)]
    private static partial Regex Margin();

    /// <summary>Spaces between cells, but not those before a unit in brackets.</summary>
    [GeneratedRegex(@"(?>[ \t]+)(?![(\[])")]
    private static partial Regex Gap();
}
