using System.Text.RegularExpressions;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Exchange;

/// <summary>A column of a look-up table.</summary>
/// <param name="Index">Its place in a row.</param>
/// <param name="Input">Null for the output.</param>
/// <param name="Unit">What 1 in this column is in the paper's units.</param>
internal sealed record TableColumn(int Index, Input? Input, double Unit)
{
    public const string Output = "new_trap";

    public string Name => Input?.ToString() ?? Output;

    public static Dimension DimensionOf(Input? input) => input?.Sensor == Sensor.Velocity ? Dimension.Velocity : Dimension.Length;
}

/// <summary>The row that names a table's columns, each perhaps with a unit: <c>x (nm)</c>, <c>x[-1] [nm]</c>, <c>new_trap</c>.</summary>
/// <param name="Columns">The inputs and the output.</param>
/// <param name="Others">The names of the columns that are not read.</param>
/// <param name="Width">Its cells.</param>
internal sealed partial record TableHeader(IReadOnlyList<TableColumn> Columns, IReadOnlyList<string> Others, int Width)
{
    /// <summary>The header in these cells, or null if they are something else, such as a title.</summary>
    public static TableHeader? Parse(IReadOnlyList<string> cells, SiScale scale, string origin)
    {
        // NumPy writes the header as a comment.
        Match[] names = [.. cells.Select(cell => NameAndUnit().Match(cell.TrimStart('#', '%', ' ').Trim()))];
        if (!names.Any(name => IsOutput().IsMatch(name.Groups["name"].Value)) || cells.Count(cell => cell.Length > 0) < 2) return null;

        List<TableColumn> columns = [];
        List<string> others = [];
        for (int i = 0; i < names.Length; i++)
        {
            string name = names[i].Groups["name"].Value, unit = names[i].Groups["unit"].Value.Trim();
            Input? input = Input.TryParse(name, out Input parsed) ? parsed : null;
            if (input is null && !IsOutput().IsMatch(name))
            {
                if (name.Length > 0) others.Add(Spelling.Excerpt(cells[i]));
                continue;
            }

            if (columns.Exists(column => column.Input == input)) throw new BadInputException($"{origin}: there are two columns {name}.");
            try
            {
                columns.Add(new TableColumn(i, input, Size(unit, TableColumn.DimensionOf(input), scale)));
            }
            catch (FormatException error)
            {
                throw new BadInputException($"{origin}: column {name} {error.Message}");
            }
        }

        var header = new TableHeader(columns, others, cells.Count);
        return columns.Count is 2 or 3 ? header : throw new BadInputException(
            $"{origin}: a table has one or two input columns, named x, v, trap, x[-1] and so on, " +
            $"but this has {columns.Count - 1}.{header.Unread}");
    }

    /// <summary>A sentence, after a space, about the columns that are not read; empty if there are none.</summary>
    public string Unread => Others.Count == 0 ? "" : $" Not read as inputs: {string.Join(", ", Others.Take(8))}.";

    /// <summary>What 1 of this unit is in the paper's units; no unit means those.</summary>
    /// <exception cref="FormatException">With a message that continues the name of the value.</exception>
    public static double Size(string unit, Dimension dimension, SiScale scale) =>
        (dimension == Dimension.Length ? IsSigma() : IsThermalVelocity()).IsMatch(unit) ? 1
            : Quantity.UnitOf(unit, dimension).ToSi(1) / scale.PaperUnit(dimension);

    [GeneratedRegex(@"^(?<name>.*?)\s*(\((?<unit>[^()]*)\)|\[(?<unit>\s*[\p{L}°][^\[\]]*)\]|/(?<unit>.*))?$",
        RegexOptions.Singleline | RegexOptions.NonBacktracking)]
    private static partial Regex NameAndUnit();

    [GeneratedRegex(@"^new[\s_-]?trap$", RegexOptions.IgnoreCase)]
    private static partial Regex IsOutput();

    [GeneratedRegex("^(sigma|σ)?$", RegexOptions.IgnoreCase)]
    private static partial Regex IsSigma();

    [GeneratedRegex(@"^((sigma|σ)[\s*·]*(omega|ω)_?[0₀])?$", RegexOptions.IgnoreCase)]
    private static partial Regex IsThermalVelocity();
}
