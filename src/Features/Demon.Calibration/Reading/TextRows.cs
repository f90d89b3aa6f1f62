namespace Demon.Calibration.Reading;

/// <summary>The rows of a <see cref="TextTable"/>. A row that cannot be read is refused, unless only a short footer is left.</summary>
internal sealed class TextRows(
    LineReader lines, string name, CellFormat format, int width, Column? axis, Column signal, List<string> warnings) : RowReader
{
    private const int LongestFooter = 8;

    /// <summary>It has room for one cell more than a row has, to notice a row with too many.</summary>
    private readonly Range[] cells = new Range[width + 1];

    private bool hasWarnedOfEmptyLine;

    public override long Position => lines.Number;

    public override double AxisRounding => CellFormat.RoundingOf(lines.Line[cells[axis!.Index]]);

    public override string Place(long position) => $"{name}, line {position}";

    public override bool MoveNext()
    {
        long? emptyLine = null;
        string? firstFault = null;
        int faults = 0;
        while (lines.MoveNext())
        {
            ReadOnlySpan<char> line = lines.Line;
            if (TextTable.IsComment(line)) continue;
            int count = format.Split(line, cells);
            if (count == 0)
            {
                emptyLine ??= lines.Number;
                continue;
            }

            string? fault = Read(line, count);
            if (fault is not null) firstFault ??= $"{Place(lines.Number)}: {fault}";
            if (fault is not null && ++faults <= LongestFooter) continue;
            if (firstFault is not null) throw new BadInputException($"{firstFault} Mend that line, or cut the recording there.");
            if (emptyLine is { } empty) WarnOfEmptyLine(empty);
            return true;
        }

        if (firstFault is not null) warnings.Add($"{firstFault} The recording is taken to end before that line.");
        return false;
    }

    /// <returns>What is wrong with the row, or null.</returns>
    private string? Read(ReadOnlySpan<char> line, int count)
    {
        // Between spaces a missing cell leaves no trace, so the others would be read in the wrong columns.
        bool tooFew = format.Separator == ' ' && count < width;
        if (tooFew || (count > width && format.IsNumber(line[cells[width]].ToString())))
            return $"\"{Spelling.Excerpt(line.ToString())}\" has {(tooFew ? "fewer" : "more")} cells than the {width} of other lines.";

        double time = 0;
        if (axis is not null && !format.TryRead(Cell(line, count, axis), out time)) return NotANumber(Cell(line, count, axis), axis);
        if (!format.TryRead(Cell(line, count, signal), out double value)) return NotANumber(Cell(line, count, signal), signal);
        Axis = time;
        Value = value;
        return null;
    }

    private ReadOnlySpan<char> Cell(ReadOnlySpan<char> line, int count, Column column) =>
        column.Index < count ? line[cells[column.Index]] : [];

    private static string NotANumber(ReadOnlySpan<char> cell, Column column) => CellFormat.Trimmed(cell).IsEmpty
        ? $"column {column} is empty."
        : $"column {column} holds \"{Spelling.Excerpt(CellFormat.Trimmed(cell).ToString())}\", which is not a number.";

    /// <summary>With times, a missing sample shows in them. Without, this is its only sign.</summary>
    private void WarnOfEmptyLine(long line)
    {
        if (axis is not null || hasWarnedOfEmptyLine) return;
        hasWarnedOfEmptyLine = true;
        warnings.Add($"{Place(line)} is empty. Empty lines are skipped; if they stand for lost samples, the fit is less good.");
    }
}
