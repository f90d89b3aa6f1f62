using System.Globalization;
using System.Text.RegularExpressions;
using csFastFloat;

namespace Demon.Calibration.Reading;

/// <summary>How a line of text is cut into numbers. A space as the separator stands for any run of spaces and tabs.</summary>
internal sealed partial record CellFormat(char Separator, bool DecimalComma = false)
{
    public const int MaxColumns = 4096;

    /// <summary>Works the format out from one or more lines of numbers in the named file.</summary>
    public static CellFormat Of(IReadOnlyList<string> lines, string name)
    {
        var format = new CellFormat(SeparatorOf(lines));
        string[] cells = [.. lines.SelectMany(format.CellsOf).Where(cell => cell.AsSpan().ContainsAny(',', '.'))];
        int withComma = cells.Count(cell => cell.Contains(',') && NumberText.HasDecimalComma(cell));
        int withPoint = cells.Count(cell => cell.Contains('.') && NumberText.Parse(cell, decimalComma: false) is not null);
        if (withComma + withPoint == 0 && cells.FirstOrDefault(NumberText.IsAmbiguous) is { } ambiguous)
        {
            throw new BadInputException(
                $"{name}: the comma in \"{ambiguous}\" may mark decimals or thousands. Save the numbers with decimal points, ungrouped.");
        }

        return format with { DecimalComma = withComma > withPoint };
    }

    public static ReadOnlySpan<char> Trimmed(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        return cell is ['"', .. var quoted, '"'] ? quoted.Trim() : cell;
    }

    /// <summary>The value of a number's last digit: 0.001 for "1.250", and 10 for "1.5e2".</summary>
    public static double RoundingOf(ReadOnlySpan<char> cell)
    {
        cell = Trimmed(cell);
        int exponent = 0;
        if (cell.IndexOfAny('e', 'E') is >= 0 and var mark)
        {
            exponent = int.TryParse(cell[(mark + 1)..], CultureInfo.InvariantCulture, out int written) ? written : 0;
            cell = cell[..mark];
        }

        int point = cell.LastIndexOfAny('.', ',');
        return double.Exp10(exponent - (point < 0 ? 0 : cell.Length - 1 - point));
    }

    /// <summary>Finds the cells of a line, as many as there is room for. A separator between quotes belongs to its cell.</summary>
    /// <returns>Their number, without the empty ones at the end.</returns>
    public int Split(ReadOnlySpan<char> line, Span<Range> cells)
    {
        int count = 0;
        int filled = 0;
        for (int start = 0; start < line.Length && count < cells.Length; start++)
        {
            if (Separator == ' ' && line[start] is ' ' or '\t') continue;
            int end = EndOfCell(line, start);
            cells[count++] = start..end;
            if (!Trimmed(line[start..end]).IsEmpty) filled = count;
            start = end;
        }

        return filled;
    }

    /// <summary>Of a line with too many cells it gives one more than <see cref="MaxColumns"/>.</summary>
    public string[] CellsOf(string line)
    {
        var cells = new Range[Math.Min(line.Length, MaxColumns + 1)];
        return [.. cells.Take(Split(line, cells)).Select(cell => Trimmed(line.AsSpan(cell)).ToString())];
    }

    /// <summary>The cells of a line of any length, one at a time, without the empty ones at its end.</summary>
    public IEnumerable<string> AllCellsOf(string line)
    {
        int length = line.AsSpan().TrimEnd([Separator, ' ', '\t']).Length;
        for (int start = 0; start < length; start++)
        {
            if (Separator == ' ' && line[start] is ' ' or '\t') continue;
            int end = EndOfCell(line, start);
            yield return Trimmed(line.AsSpan(start..end)).ToString();
            start = end;
        }
    }

    /// <summary>False unless the cell is a finite number.</summary>
    public bool TryRead(ReadOnlySpan<char> cell, out double value)
    {
        cell = Trimmed(cell);
        value = 0;
        if (cell.IsEmpty) return false;

        // The quick parser reads plain numbers, and stops at whatever else a cell may hold.
        if (FastDoubleParser.TryParseDouble(cell, out int used, out value, NumberStyles.Float, DecimalComma ? ',' : '.')
            && used == cell.Length && char.IsAsciiDigit(cell[^1]))
            return double.IsFinite(value);
        value = NumberText.Parse(cell.ToString(), DecimalComma) ?? double.NaN;
        return !double.IsNaN(value);
    }

    public bool IsNumber(string cell) => TryRead(cell, out _);

    private static char SeparatorOf(IReadOnlyList<string> lines)
    {
        bool MostLines(Func<string, bool> test) => 2 * lines.Count(test) > lines.Count;
        foreach (char separator in ";\t|")
        {
            if (MostLines(line => line.Contains(separator))) return separator;
        }

        // "3,25" is one number if other lines go on like "3,07", and otherwise two whole numbers.
        bool commasAreDecimal = MostLines(DecimalCommasAlone().IsMatch)
            && lines.Any(line => line.Trim().Contains(' ') || LeadingZeroAfterComma().IsMatch(line));
        return !commasAreDecimal && MostLines(line => Quoted().Replace(line, "").Contains(',')) ? ',' : ' ';
    }

    private int EndOfCell(ReadOnlySpan<char> line, int start)
    {
        int from = line[start] == '"' ? start + 1 + Math.Max(0, line[(start + 1)..].IndexOf('"')) : start;
        int length = Separator == ' ' ? line[from..].IndexOfAny(' ', '\t') : line[from..].IndexOf(Separator);
        return length < 0 ? line.Length : from + length;
    }

    [GeneratedRegex(@"^\s*([-+−]?\d+(,\d+)?([eE][-+]?\d+)?(\s+|$))+$", RegexOptions.NonBacktracking)]
    private static partial Regex DecimalCommasAlone();

    [GeneratedRegex(@",0\d")]
    private static partial Regex LeadingZeroAfterComma();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();
}
