using System.Text.RegularExpressions;
using static Demon.Experiments.Text.DelimitedText;

namespace Demon.Trap.Tables;

/// <summary>
/// The units of a table's columns. They are read from the header and from a line of units beside it. A unit anywhere else cannot be
/// matched to its column with certainty, and is never passed over in silence.
/// </summary>
internal static partial class TableUnits
{
    // No table in σ is this small, and every table in metres is.
    private const double LikelyMetres = 1e-6;

    private const string Cure = "Put each unit in the header, as in \"v (um/s)\", or write \"(sigma)\" and \"(sigma omega0)\" there.";

    /// <summary>What 1 of this unit is in the paper's units; no unit means those.</summary>
    /// <exception cref="FormatException">With a message that continues the name of the value.</exception>
    public static double Size(string unit, Dimension dimension, SiScale scale)
    {
        Regex paperUnit = dimension == Dimension.Length ? Sigma() : ThermalVelocity();
        if (unit == "" || paperUnit.IsMatch(unit)) return 1;
        return Quantity.UnitOf(unit, dimension).ToSi(1) / scale.PaperUnit(dimension);
    }

    public static bool IsUnit(string text) => Sigma().IsMatch(text) || ThermalVelocity().IsMatch(text) || IsSiUnit(text);

    public static bool HoldsUnitsAlone(string line) => WordsOf(line) is [_, ..] words && words.Select(WithoutBrackets).All(IsUnit);

    /// <summary>Takes the units from a line, commented or not, that stands next to the header and has a unit under each column.</summary>
    /// <returns>The header with those units, and the number of that line; or the header as it is, and null.</returns>
    public static (TableHeader Header, int? Line) FromLineBesideHeader(TableText file, SiScale scale)
    {
        static bool IsFilled(TableLine line) => !string.IsNullOrWhiteSpace(line.Text);
        IEnumerable<TableLine> below = file.BodyLines.Where(IsFilled).TakeWhile(line => !StartsWithNumber(line));
        IEnumerable<TableLine> above = file.Titles.Where(IsFilled).TakeLast(1);
        foreach (TableLine line in below.Take(4).Concat(above))
        {
            if (UnitsUnderColumns(line, file) is not { } units) continue;
            string origin = $"{file.Name}, line {line.Number}";
            TableColumn[] columns = [.. file.Header.Columns.Select(column => Combined(column, units[column.Index], scale, origin))];
            return (file.Header with { Columns = columns }, line.Number);
        }

        return (file.Header, null);
    }

    /// <summary>Looks for SI units in titles, comments and columns that are not read, if some column is left without a unit.</summary>
    /// <returns>A doubt to show, if the text merely mentions a unit.</returns>
    /// <exception cref="BadInputException">The text says that a column has a unit.</exception>
    public static string? CheckRemarks(TableText file, TableHeader header, TableRow firstRow, int? lineOfUnits)
    {
        string bare = string.Join(" and ", header.Columns.Where(column => column.Symbol == "").Select(column => column.Name));
        if (bare == "") return null;
        IEnumerable<string> unreadCells = firstRow.Cells.Where((_, index) => header.Columns.All(column => column.Index != index));
        IEnumerable<TableLine> remarks =
        [
            .. file.Titles,
            .. header.Others.Where(name => Declaration().IsMatch(name)).Select(name => new TableLine(file.HeaderLine, name)),
            .. unreadCells.Select(cell => new TableLine(firstRow.Line, cell)),
            .. file.BodyLines.Where(IsComment),
        ];

        string? doubt = null;
        foreach (TableLine remark in remarks.Where(line => line.Number != lineOfUnits))
        {
            Match mention = UnitWithoutNumber().Match(remark.Text);
            if (!mention.Success) continue;
            string place = $"{file.Name}, line {remark.Number}";
            if (Declaration().IsMatch(remark.Text) || HoldsUnitsAlone(WithoutCommentMark(remark.Text)))
            {
                throw new BadInputException(
                    $"{place}: \"{Spelling.Excerpt(remark.Text.Trim())}\" gives a unit, but the header has none for {bare}. {Cure}");
            }

            doubt ??= $"{place} mentions {mention.Value}, but the paper's units are used for {bare}. {Cure}";
        }

        return doubt;
    }

    /// <summary>A doubt to show, if the output has no unit and the size of a length in metres.</summary>
    public static string? CheckSizes(TableHeader header, IEnumerable<TablePoint> points, string name)
    {
        double largest = points.Max(point => Math.Abs(point.Values[^1]));
        if (header.Columns[^1].Symbol != "" || largest is 0 or >= LikelyMetres) return null;
        return $"{name}: {TableColumn.Output} has no unit, so it is read in sigma, and the trap moves by " +
            $"{NumberText.Rounded(largest, 2)} sigma at most. If metres were meant, write \"{TableColumn.Output} (m)\" in the header.";
    }

    private static bool IsSiUnit(string text) => Unit.Parse(text) is { Dimension: Dimension.Length or Dimension.Velocity };

    private static string[] WordsOf(string line) => line.Split([' ', '\t', ',', ';', '|', '"'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A unit, or nothing, for each cell of the header; null if the line is something else.</summary>
    private static string[]? UnitsUnderColumns(TableLine line, TableText file)
    {
        string text = UnitsLabel().Replace(WithoutCommentMark(line.Text), "");
        string[][] readings = [CellsOf(text, file.Separator), WordsOf(text)];
        foreach (string[] cells in readings.Where(cells => cells.Length == file.Header.Width))
        {
            string[] units = [.. cells.Select(WithoutBrackets).Select(unit => unit == "-" ? "" : unit)];
            string[] given = [.. file.Header.Columns.Select(column => units[column.Index]).Where(unit => unit != "")];
            if (given.Length > 0 && given.All(IsUnit)) return units;
        }

        return null;
    }

    /// <summary>The column with a unit from the line of units, which must agree with any in the header.</summary>
    private static TableColumn Combined(TableColumn column, string unit, SiScale scale, string origin)
    {
        if (unit == "") return column;
        TableColumn combined = column.WithUnit(unit, scale, origin);
        if (column.Symbol == "" || Math.Abs(combined.Size / column.Size - 1) < 1e-12) return combined;
        throw new BadInputException($"{origin}: {column.Name} has the unit {unit} here, but {column.Symbol} in the header. Keep one.");
    }

    [GeneratedRegex("^(sigma|σ)$", RegexOptions.IgnoreCase)]
    private static partial Regex Sigma();

    [GeneratedRegex(@"^(sigma|σ)[\s*·]*(omega|ω)_?[0₀]$", RegexOptions.IgnoreCase)]
    private static partial Regex ThermalVelocity();

    [GeneratedRegex(@"^units?\s*[:=]?\s*", RegexOptions.IgnoreCase)]
    private static partial Regex UnitsLabel();

    /// <summary>An SI unit of length or velocity. After a number, as in "450 um long", it is part of a value and says nothing.</summary>
    [GeneratedRegex(
        """
        (?<!\d[\s-]{0,3}) (?<![\p{L}\d/'’])
        ( [fpnuµμm]m(/[mµμu]?s)? | m/s | (?<=\bin\s|[(\[]|^)m | SI | Å
        | (?i: (pico|nano|micro|milli)?met(re|er)s? | microns? ) )
        (?![\p{L}\d])
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex UnitWithoutNumber();

    /// <summary>"Units: …", or a column's name followed by its unit, as in "v in um/s" or "new_trap [nm]".</summary>
    [GeneratedRegex(@"^[#%\s]*units?\b|\b(x|v|new_trap|trap)\s*(\bin\b|\bis in\b|[(\[/:=])\s*[(\[]?[fpnuµμm]?m\b", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();
}
