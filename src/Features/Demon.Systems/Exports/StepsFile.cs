using System.Text.RegularExpressions;
using Demon.Systems.Model;

namespace Demon.Systems.Exports;

/// <summary>The text has a row for each equal interval of a schedule and a column for each control, but no header or end values.</summary>
internal static partial class StepsFile
{
    public static string Format(double[] values, int controls)
    {
        int rows = values.Length / controls;
        string Line(int row) =>
            string.Join(' ', Enumerable.Range(0, controls).Select(column => NumberText.Exact(values[column * rows + row])));
        return string.Concat(Enumerable.Range(0, rows).Select(row => Line(row) + "\n"));
    }

    /// <summary>
    /// Also takes what a spreadsheet makes of such a file: other separators, decimal commas, and a header. The columns are then found by
    /// their names, and there may be others among them.
    /// </summary>
    /// <returns>The values, control by control.</returns>
    public static double[] Parse(string text, string name, PotentialTask task, List<string> notes)
    {
        string[] lines = text.Split('\n');
        var header = StepsHeader.Find(lines, task);
        RequireEachControlOnce(header, name, task);
        int[] columns = [.. task.Controls.Select(header.ColumnOf)];
        int[] others = [.. Enumerable.Range(0, header.Names.Length).Except(columns)];
        List<TableRow> rows = others.Length > 0 && header.Separator is { } separator
            ? RowsWithOtherColumns(lines, name, header, separator, others)
            : PlainRows(lines, name, header);
        if (rows.Count == 0) throw new BadInputException($"{name} has no rows. It needs one for each step.");

        notes.AddRange(others
            .Where(column => header.Names[column] != "" && rows.All(row => StepsHeader.IsNumber(row.Cell(column))))
            .Select(column => $"{name}: the column {Spelling.Excerpt(header.Names[column])} is no control, and is not used. " +
                "The rows are equal intervals, in the order of the file."));

        bool decimalComma = rows.Exists(row => columns.Any(column => column >= 0 && NumberText.HasDecimalComma(row.Cell(column))));
        double Number(TableRow row, Control control, int column)
        {
            if (column < 0) return control.Start;
            string cell = row.Cell(column);
            double? value = decimalComma ? NumberText.Parse(cell, decimalComma) : NumberText.Parse(cell);
            if (value is { } number && ProtocolKeys.Magnitude.Hold(number)) return number;
            string problem = value switch
            {
                _ when NumberText.IsAmbiguous(cell) => "may have a decimal comma or a thousands mark. Use a point",
                null when decimalComma && NumberText.Parse(cell) is not null => "has a point, but other cells have decimal commas",
                null => "is not a number",
                _ => "is too large",
            };
            string advice = header.Line == 0 && row == rows[0] && !row.Cells.Any(StepsHeader.IsNumber)
                ? $" A header must name the controls: {string.Join(", ", header.Names)}."
                : "";
            throw new BadInputException($"{name}, line {row.Line}: \"{Spelling.Excerpt(cell)}\" for {control.Name} {problem}.{advice}");
        }

        return [.. task.Controls.SelectMany((control, i) => rows.Select(row => Number(row, control, columns[i])))];
    }

    public static string WithoutComments(string line) => Comment().Replace(line, "").TrimEnd().TrimEnd(';');

    private static void RequireEachControlOnce(StepsHeader header, string name, PotentialTask task)
    {
        if (header.Missing(task) is [_, ..] missing)
        {
            throw new BadInputException(
                $"{name}, line {header.Line}: the header has no column {string.Join(" or ", missing)}. " +
                "Each control needs a column with just its name.");
        }

        if (header.Repeated(task) is [var repeated, ..])
            throw new BadInputException($"{name}, line {header.Line}: the header has the column {repeated} twice. Remove one.");
    }

    /// <summary>Reads rows with a value in each column, so that an empty cell is only padding.</summary>
    private static List<TableRow> PlainRows(string[] lines, string name, StepsHeader header)
    {
        string[] body = [.. lines.Skip(header.Line).Select(WithoutComments)];
        string first = body.FirstOrDefault(line => line.Any(char.IsLetterOrDigit)) ?? "";
        char separator = header.SeparatorOf(first) ?? header.Separator ?? ";|,".FirstOrDefault(first.Contains, ' ');
        List<TableRow> rows = [.. Rows(body, name, header, separator)
            .Select(row => row with { Cells = [.. row.Cells.Where(cell => cell.Length > 0)] })];
        if (rows.Find(row => row.Cells.Length != header.Names.Length) is not { } odd) return rows;
        string filled = odd.Cells.Length == 1 ? "only one column is" : $"{odd.Cells.Length} columns are";
        bool mayNeedHeader = header.Line == 0 && odd.Cells.Length > header.Names.Length;
        string advice = mayNeedHeader ? " Other columns need a header that names the controls." : "";
        throw new BadInputException(
            $"{name}, line {odd.Line}: {filled} filled, but a row holds a value for each of {string.Join(", ", header.Names)}.{advice}");
    }

    private static List<TableRow> RowsWithOtherColumns(string[] lines, string name, StepsHeader header, char separator, int[] others)
    {
        int width = header.Names.Length;
        string[] body = lines[header.Line..];
        foreach ((int index, string line) in body.Index())
        {
            if (!others.Contains(0) || !line.TrimStart(' ').StartsWith('#') || !DelimitedText.IsComment(new TableLine(0, line))) continue;
            string[] cells = DelimitedText.CellsOf(line.TrimStart(' ').Replace('#', '_'), separator);
            if (cells.Length != width || !cells.Skip(1).Any(StepsHeader.IsNumber)) continue;
            throw new BadInputException($"{name}, line {header.Line + index + 1} may be a row or a comment. Remove its #, or the line.");
        }

        List<TableRow> rows = Rows(body, name, header, separator);
        if (rows.Count > 0 && others.Any(column => Summary().IsMatch(rows[^1].Cell(column))))
            throw new BadInputException($"{name}, line {rows[^1].Line} looks like a summary rather than a step. Remove it.");

        // Remarks in the last column may hold the separator or be left out. Elsewhere a missing or further cell shifts the values.
        bool endsWithRemarks = others.Contains(width - 1) && !rows.Exists(row => StepsHeader.IsNumber(row.Cell(width - 1)));
        bool IsShifted(TableRow row) => row.Cells.Skip(width).Any(cell => cell.Length > 0) || row.Cells.Length < width;
        if (rows.Find(row => endsWithRemarks ? row.Cells.Length < width - 1 : IsShifted(row)) is not { } odd) return rows;
        bool mayBeDecimals = separator == ',' && odd.Cells.Length > width;
        string advice = mayBeDecimals ? " Decimal commas need semicolons or tabs between the cells." : "";
        throw new BadInputException($"{name}, line {odd.Line}: {odd.Cells.Length} cells, but the header has {width}.{advice}");
    }

    private static List<TableRow> Rows(string[] body, string name, StepsHeader header, char separator)
    {
        List<TableRow> rows = [];
        foreach (TableRow row in DelimitedText.RowsOf(string.Join('\n', body), separator, header.Line + 1))
        {
            if (row.Cells.All(cell => cell.Length == 0)) continue;
            if (row.Cells.Any(cell => cell.Contains('\n')) && HidesRow(row, separator))
                throw new BadInputException($"{name}, line {row.Line}: a quote is not closed, and takes in the rows after it. Remove it.");
            if (rows.Count == PotentialTask.MaxSteps)
                throw new BadInputException($"{name} may have at most {PotentialTask.MaxSteps} rows.");
            rows.Add(row);
        }

        return rows;
    }

    /// <summary>A remark in quotes may have several lines, but none of them looks like a row.</summary>
    private static bool HidesRow(TableRow row, char separator) => row.Cells
        .SelectMany(cell => cell.Split('\n').Skip(1))
        .Any(line => line.Split(separator == ' ' ? '\t' : separator) is [_, _, ..] cells && cells.Any(StepsHeader.IsNumber));

    [GeneratedRegex($"(?<!#)#(?!{SpreadsheetError.AfterMark}).*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^(grand )?(totals?|sum|mean|average):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Summary();
}
