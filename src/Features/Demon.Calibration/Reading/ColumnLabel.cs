using System.Text.RegularExpressions;

namespace Demon.Calibration.Reading;

/// <summary>What the header of a recording says about a column. Either part may be empty.</summary>
internal sealed partial record ColumnLabel(string Name, string Unit)
{
    /// <summary>Names and units are looked for in so many filled lines above the numbers.</summary>
    private const int NearestLines = 6;

    private const int LongestLabel = 200;

    public static ColumnLabel None { get; } = new("", "");

    /// <summary>
    /// The label of each column, from a row of names and perhaps a row of units. The format and the width are those of a row of numbers,
    /// and only the numeric columns are looked at.
    /// </summary>
    public static ColumnLabel[] In(IReadOnlyList<string> header, CellFormat format, int width, int[] numeric)
    {
        string[]? names = null;
        string[]? units = null;
        IEnumerable<string> nearest = header.Where(line => line.Any(char.IsLetter)).Reverse().Take(NearestLines);
        foreach (string line in nearest.OrderBy(line => TextTable.IsComment(line)))
        {
            string text = DelimitedText.WithoutCommentMark(line.Trim(' '));
            Match caption = Caption().Match(text);
            if (!caption.Success && HeaderStatements.IsStatement(text)) continue;
            if (CellsOf(text[caption.Length..], format, width) is not { } cells) continue;
            string[] labels = [.. numeric.Select(index => cells[index]).Where(cell => cell is not ("" or "-"))];
            if (labels.Length == 0 || labels.Any(format.IsNumber)) continue;

            // A row of names may hold a unit too, as "t,V" does, but no other row of names lies above it.
            bool IsUnit(string label) => IsKnownUnit(DelimitedText.WithoutBrackets(label)) || DelimitedText.IsInBrackets(label);
            if (caption.Groups["units"].Success || labels.All(IsUnit)) units ??= cells;
            else if (names is null) names = cells;
            else if (units is null && numeric.Any(index => IsUnit(names[index]))) (units, names) = (names, cells);
        }

        return [.. Enumerable.Range(0, width).Select(index => Parse(names?[index] ?? "").WithUnit(units?[index] ?? ""))];
    }

    /// <summary>
    /// Reads "x (nm)", "x [nm]", "x / nm", "x in nm", "x_nm" and the like. Only brackets may hold a unit that is unknown.
    /// </summary>
    public static ColumnLabel Parse(string cell)
    {
        if (cell.Length > LongestLabel) return new ColumnLabel(cell, "");

        // East Asian keyboards type wide brackets.
        cell = cell.Replace('（', '(').Replace('）', ')');
        if (IsKnownUnit(cell)) return new ColumnLabel(cell, cell);
        foreach (Match joint in Joint().Matches(cell))
        {
            string unit = DelimitedText.WithoutBrackets(cell[(joint.Index + joint.Length)..]);
            if (IsKnownUnit(unit)) return new ColumnLabel(cell[..joint.Index], unit);
        }

        int bracket = cell.AsSpan().IndexOfAny("([{");
        return bracket >= 0 && DelimitedText.IsInBrackets(cell[bracket..])
            ? new ColumnLabel(cell[..bracket].Trim(), DelimitedText.WithoutBrackets(cell[bracket..]))
            : new ColumnLabel(cell, "");
    }

    private static bool IsKnownUnit(string text) =>
        UnitWords.Parse(text) is not null || SignalUnit.Parse(text) is { Kind: not SignalKind.Other } or { Form: SignalForm.Decibels };

    /// <summary>A cell for each column, or null. A header need not be separated as its numbers are.</summary>
    private static string[]? CellsOf(string text, CellFormat format, int width)
    {
        string[] quoted = [.. SingleQuoted().Matches(text).Select(match => match.Groups[1].Value)];
        if (quoted.Length == width) return quoted;
        if (width == 1 && format.Separator == ' ') return [CellFormat.Trimmed(text).ToString()];

        // A header may name columns that are left empty.
        string[] alike = format.CellsOf(text);
        if (format.Separator != ' ' && (alike.Length >= width || text.Count(format.Separator) >= width - 1))
            return [.. alike, .. Enumerable.Repeat("", width)];

        IEnumerable<string[]> readings = "\t;,".Select(separator => new CellFormat(separator).CellsOf(text))
            .Append(WideSpaces().Split(text.Trim()))
            .Append(SpacesBetweenLabels().Split(text.Trim()))
            .Append(alike);
        return readings.FirstOrDefault(cells => cells.Length == width)?.Select(cell => CellFormat.Trimmed(cell).ToString()).ToArray();
    }

    private ColumnLabel WithUnit(string cell) =>
        Unit != "" || cell == "-" ? this : this with { Unit = DelimitedText.WithoutBrackets(cell) };

    [GeneratedRegex(@"^((?<units>units?)|channels?|columns?|names?|fields?)\s*[:=]\s*", RegexOptions.IgnoreCase)]
    private static partial Regex Caption();

    /// <summary>What may stand between a name and its unit.</summary>
    [GeneratedRegex(@"[\s_,:/]+(in[\s_]+)?|(?=[(\[{])", RegexOptions.IgnoreCase)]
    private static partial Regex Joint();

    [GeneratedRegex("'([^']*)'")]
    private static partial Regex SingleQuoted();

    [GeneratedRegex(@"\s{2,}")]
    private static partial Regex WideSpaces();

    /// <summary>Spaces, but not those that join a name to its unit.</summary>
    [GeneratedRegex(@"(?<![/\s]|\bin)(?>\s+)(?![(\[/]|in\b)")]
    private static partial Regex SpacesBetweenLabels();
}
