using System.Globalization;
using Demon.Physics.Protocols;

namespace Demon.Trap.Tables;

/// <summary>What --units, --range and --points ask of an exported table.</summary>
internal sealed class TableLayout
{
    /// <summary>The most points that an input gets unless the user asks for more.</summary>
    public const int FinestAxis = 4097;

    private readonly IReadOnlyList<Input> inputs;
    private readonly SiScale scale;
    private readonly Dictionary<Dimension, (string Symbol, double Size)> units;

    public TableLayout(IReadOnlyList<Input> inputs, SiScale scale, IReadOnlyList<string> ranges, string? points, string? unitList)
    {
        static T Read<T>(string option, string text, Func<string, T> parse) =>
            Parsing.Named(Spelling.Excerpt($"{option} {text}"), () => parse(text));

        this.inputs = inputs;
        this.scale = scale;
        units = unitList is null ? [] : Read("--units", unitList, ReadUnits);
        Points = points is null ? null : Read("--points", points, ReadPoints);
        Ranges = new (double, double)?[inputs.Count];

        // A range that names its input holds against one for all, whichever comes first.
        foreach (string range in ranges.OrderBy(range => range.Contains('='))) Ranges = Read("--range", range, WithRange);
    }

    /// <summary>Each input has a range in its unit, or null where the user gave none.</summary>
    public (double From, double To)?[] Ranges { get; }

    /// <summary>Each input has a count. It is null if the user gave none.</summary>
    public int[]? Points { get; }

    /// <summary>A null input stands for the output. The size is in the paper's units, which have no symbol.</summary>
    public (string Symbol, double Size) UnitOf(Input? input) => units.GetValueOrDefault(TableColumn.DimensionOf(input), ("", 1));

    private Dictionary<Dimension, (string Symbol, double Size)> ReadUnits(string list)
    {
        if (list.Equals("paper", StringComparison.OrdinalIgnoreCase)) return [];
        Dictionary<Dimension, string> symbols = [];
        if (list.Equals("si", StringComparison.OrdinalIgnoreCase)) list = "m";
        foreach (string symbol in list.Split(',', StringSplitOptions.TrimEntries))
        {
            if (Unit.Parse(symbol) is not { Dimension: Dimension.Length or Dimension.Velocity } unit
                || !symbols.TryAdd(unit.Dimension, symbol))
                throw new FormatException("must be paper, si, a length such as nm, or a length and a velocity such as nm,um/s.");
        }

        symbols.TryAdd(Dimension.Length, symbols.GetValueOrDefault(Dimension.Velocity, "").Split('/') is [var length, _] ? length : "m");
        symbols.TryAdd(Dimension.Velocity, symbols[Dimension.Length] + "/s");
        return inputs.Select(input => TableColumn.DimensionOf(input)).Append(Dimension.Length).Distinct()
            .ToDictionary(dimension => dimension, dimension => (symbols[dimension], TableUnits.Size(symbols[dimension], dimension, scale)));
    }

    private int[] ReadPoints(string text)
    {
        int[] counts =
            [.. text.Split(',', 'x').Select(count => int.TryParse(count, CultureInfo.InvariantCulture, out int points) ? points : 0)];
        if (counts.Length == 1) counts = [.. inputs.Select(_ => counts[0])];
        if (counts.Length != inputs.Count || counts.Any(count => count < 2))
            throw new FormatException($"must be a whole number of at least 2, or one for each of the inputs {string.Join(",", inputs)}.");
        return counts.Aggregate(1L, (product, count) => product * count) <= ProtocolShape.MaxParameters ? counts
            : throw new FormatException($"makes too large a table. The limit is {ProtocolShape.MaxParameters} points in all.");
    }

    private (double From, double To)?[] WithRange(string text)
    {
        (double, double)?[] ranges = [.. Ranges];
        string[] parts = text.Split('=', 2);
        Input named = default;
        if (parts.Length == 2 && !(Input.TryParse(parts[0], out named) && inputs.Contains(named)))
            throw new FormatException($"names no input of this protocol, which reads {string.Join(", ", inputs)}.");
        for (int i = 0; i < inputs.Count; i++)
        {
            if (parts.Length == 2 && inputs[i] != named) continue;
            (double From, double To) range = Ends(parts[^1], inputs[i]);
            double size = UnitOf(inputs[i]).Size, widest = Math.Max(Math.Abs(range.From), Math.Abs(range.To)) * size;
            if (!(range.From < range.To) || !ProtocolKeys.Magnitude.Hold(widest))
                throw new FormatException("must be FROM:TO with FROM below TO, or one positive number for a range about 0.");

            // Neighbouring points must differ in single precision, in which the kernel looks them up.
            if ((range.To - range.From) * size / (Points?[i] ?? FinestAxis) < Math.Max(widest * 3e-7, 1e-30))
                throw new FormatException("is too narrow for its points to be told apart. Widen it, or use fewer --points.");
            ranges[i] = range;
        }

        return ranges;
    }

    /// <summary>A plain number is in the table's unit, unless the other end has a unit: "-3:3 nm".</summary>
    private (double From, double To) Ends(string text, Input input)
    {
        Dimension dimension = TableColumn.DimensionOf(input);
        Quantity[] ends = [.. text.Split(':', 2).Select(end => Quantity.Parse(end, dimension))];
        Unit? common = ends[^1].Unit ?? ends[0].Unit;
        double[] values = [.. ends.Select(end => (end.Unit ?? common) is { } unit
            ? unit.ToSi(end.Number) / scale.PaperUnit(dimension) / UnitOf(input).Size
            : end.Number)];
        return values.Length == 1 ? (-values[0], values[0]) : (values[0], values[1]);
    }
}
