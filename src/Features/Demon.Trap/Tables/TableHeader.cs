using System.Text.RegularExpressions;
using Demon.Physics.Protocols;

namespace Demon.Trap.Tables;

/// <summary>A column of a look-up table, at an index in a row. The output's column has no input.</summary>
internal sealed record TableColumn(int Index, Input? Input)
{
    public const string Output = "new_trap";

    public string Name => Input?.ToString() ?? Output;

    /// <summary>Its unit as typed; empty if it has none.</summary>
    public string Symbol { get; private init; } = "";

    /// <summary>What 1 in this column is in the paper's units.</summary>
    public double Size { get; private init; } = 1;

    public static Dimension DimensionOf(Input? input) => input?.Sensor == Sensor.Velocity ? Dimension.Velocity : Dimension.Length;

    /// <summary>The symbol is empty for no unit. The origin names the file and line that give it.</summary>
    public TableColumn WithUnit(string symbol, SiScale scale, string origin) => this with
    {
        Symbol = symbol,
        Size = Parsing.Named($"{origin}: column {Name}", () => TableUnits.Size(symbol, DimensionOf(Input), scale)),
    };
}

/// <summary>
/// The row that names a table's columns, each perhaps with a unit: <c>x (nm)</c>, <c>x[-1] [nm]</c>, <c>v / (um/s)</c>. Of its Width cells,
/// the columns are the inputs and the output, and the others are not read.
/// </summary>
internal sealed partial record TableHeader(IReadOnlyList<TableColumn> Columns, IReadOnlyList<string> Others, int Width)
{
    /// <summary>A sentence, after a space, about the columns that are not read; empty if there are none.</summary>
    public string Unread => Others.Count == 0 ? "" : $" Not read as inputs: {string.Join(", ", Others.Take(8))}.";

    /// <summary>The header in these cells, or null if they are something else, such as a title.</summary>
    public static TableHeader? Parse(IReadOnlyList<string> cells, SiScale scale, string origin)
    {
        (string Name, string Unit)[] labels = [.. cells.Select(NameAndUnit)];
        if (!labels.Any(label => OutputName().IsMatch(label.Name)) || cells.Count(cell => cell.Length > 0) < 2) return null;

        List<TableColumn> columns = [];
        List<string> others = [];
        for (int i = 0; i < labels.Length; i++)
        {
            (string name, string unit) = labels[i];
            Input? input = Input.TryParse(name, out Input parsed) ? parsed : null;
            if (input is null && !OutputName().IsMatch(name))
            {
                if (name.Length > 0) others.Add(Spelling.Excerpt(cells[i]));
                continue;
            }

            if (columns.Exists(column => column.Input == input)) throw new BadInputException($"{origin}: there are two columns {name}.");
            columns.Add(new TableColumn(i, input).WithUnit(unit, scale, origin));
        }

        var header = new TableHeader(columns, others, cells.Count);
        if (columns.Count is 2 or 3) return header;
        throw new BadInputException(
            $"{origin}: a table has one or two input columns, named x, v, trap, x[-1] and so on, " +
            $"but this has {columns.Count - 1}.{header.Unread}");
    }

    /// <summary>Puts the columns in order: this input if there is one, the other inputs by sensor and age, and then the output.</summary>
    public TableHeader WithInputFirst(Input? first)
    {
        IEnumerable<TableColumn> ordered = Columns
            .OrderBy(column => column.Input is null)
            .ThenBy(column => column.Input != first)
            .ThenBy(column => column.Input?.Sensor)
            .ThenBy(column => column.Input?.Age);
        return this with { Columns = [.. ordered] };
    }

    /// <summary>A cell that starts with no known name is all name.</summary>
    private static (string Name, string Unit) NameAndUnit(string cell)
    {
        cell = DelimitedText.WithoutCommentMark(cell).Trim();
        Match match = KnownNameThenUnit().Match(cell);
        if (!match.Success) return (cell, "");
        string unit = DelimitedText.WithoutBrackets(match.Groups["unit"].Value);

        // Without brackets or a slash, what follows may be part of another name, such as "x error".
        bool isUnit = !match.Groups["loose"].Success || TableUnits.IsUnit(unit);
        return isUnit ? (match.Groups["name"].Value, unit) : (cell, "");
    }

    [GeneratedRegex(
        """
        ^(?<name> new[\s_-]?trap | (x|v|trap) (\s*\[[\s\d−-]+\])? ) \s*
        ( (?<unit> \(.*\) | \[\s*[\p{L}°].*\] | \{.*\} )
        | /\s* (?<unit>.*)
        | (?<loose> [\s,_:]+ (in\s+)? ) (?<unit>.+)
        )?$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline | RegexOptions.NonBacktracking)]
    private static partial Regex KnownNameThenUnit();

    [GeneratedRegex(@"^new[\s_-]?trap$", RegexOptions.IgnoreCase)]
    private static partial Regex OutputName();
}
