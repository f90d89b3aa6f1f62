using System.Globalization;
using System.Text.RegularExpressions;

namespace Demon.Calibration.Reading;

/// <summary>What the column that rises from row to row measures.</summary>
internal enum AxisKind
{
    None,
    Time,
    Frequency,

    Counter,

    Unnamed,
}

/// <summary>The columns of a recording that are read.</summary>
internal sealed partial record ColumnChoice(Column? Axis, AxisKind AxisKind, Column Signal)
{
    private const string HowToChoose = "Choose one by its name or number with --column.";

    /// <summary>Follows --column where it is given, as a name or as a number from 1.</summary>
    public static ColumnChoice Of(NumberTable table, string? asked, List<string> warnings)
    {
        Column signal = asked is null ? OnlySignal(table) : Find(table, asked);
        IReadOnlyList<Column> beside = table.Beside(signal);
        ILookup<AxisKind, Column> byKind = beside.ToLookup(column => beside.Count == 1 ? AxisKind.None : KindOf(column));
        AxisKind[] preferred = [AxisKind.Time, AxisKind.Frequency, AxisKind.Unnamed, AxisKind.Counter];
        AxisKind kind = preferred.FirstOrDefault(byKind.Contains, AxisKind.None);
        if (kind == AxisKind.None) return new ColumnChoice(null, kind, signal);

        Column axis = byKind[kind].First();
        if (axis == signal)
        {
            throw new BadInputException(
                $"--column {Spelling.Excerpt(asked!)} holds the times or frequencies of {table.Name}. " +
                $"Columns count from 1: {table.Listed(table.Columns)}.");
        }

        bool Differs(Column other) => other != signal && other.Label.Unit == axis.Label.Unit && !other.Preview.SequenceEqual(axis.Preview);
        if (byKind[kind].FirstOrDefault(Differs) is { } rival)
            warnings.Add($"The times or frequencies are taken from column {axis}, although column {rival} might hold them too.");
        return new ColumnChoice(axis, kind, signal);
    }

    private static AxisKind KindOf(Column column)
    {
        Dimension? dimension = UnitWords.Parse(column.Label.Unit)?.Dimension;
        if (dimension == Dimension.Time) return AxisKind.Time;
        if (dimension == Dimension.Frequency) return AxisKind.Frequency;
        if (dimension is not null || SignalUnit.Parse(column.Label.Unit) is { Kind: SignalKind.Voltage } or { IsSpectral: true })
            return AxisKind.None;

        // A "time_trace" goes up and down, as no times do.
        double[] steps = [.. column.Preview.Zip(column.Preview.Skip(1), (before, after) => after - before)];
        bool fluctuates = Math.Min(steps.Count(step => step > 0), steps.Count(step => step < 0)) > steps.Length / 10;
        if (TimeName().IsMatch(column.Label.Name) && !fluctuates) return AxisKind.Time;
        if (FrequencyName().IsMatch(column.Label.Name)) return AxisKind.Frequency;

        bool Nearly(Func<double, bool> test) => steps.Count(test) > 0.95 * steps.Length;
        if (Nearly(step => step == 1)) return AxisKind.Counter;
        return Nearly(step => step >= 0) && steps.Count(step => step > 0) > steps.Length / 16 ? AxisKind.Unnamed : AxisKind.None;
    }

    /// <summary>The one column that can be a position. Of a live spectrum, its average and its fit, that is the average.</summary>
    private static Column OnlySignal(NumberTable table)
    {
        if (table.Columns is [var single]) return single;
        if (table.Beside(table.Columns[0]).Count < table.Columns.Count && table.Beside(table.Columns[^1]).Count < table.Columns.Count)
            throw new BadInputException($"{table.Name} has several arrays: {table.Listed(table.Columns)}. {HowToChoose}");

        Column[] others = [.. table.Columns.Where(column => KindOf(column) == AxisKind.None)];
        Column[] varying = [.. others.Where(column => column.Preview.Distinct().Skip(1).Any())];
        Column[] signals = [.. varying.Where(column => UnitWords.Parse(column.Label.Unit)?.Dimension is null or Dimension.Length)];
        if (others is [var only]) return only;
        if (signals is [var signal]) return signal;
        if (signals.Where(column => AverageName().IsMatch(column.Label.Name)).ToArray() is [var average]) return average;
        throw new BadInputException(others.Length == 0
            ? $"{table.Name} has no column of readings, only {table.Listed(table.Columns)}. If one is the position, give --column."
            : $"{table.Name} has several columns that may be the position: {table.Listed(signals is [] ? others : signals)}. " +
                HowToChoose);
    }

    private static Column Find(NumberTable table, string asked)
    {
        Column[] matches = Readings(asked.Trim())
            .Select(isMeant => table.Columns.Where(isMeant).ToArray())
            .FirstOrDefault(columns => columns.Length > 0, []);

        // The name of an array or a group may stand for its times too.
        if (matches.Length > 1 && matches.Where(column => KindOf(column) == AxisKind.None).ToArray() is [var signal]) return signal;
        return matches is [var match] ? match : throw new BadInputException(
            $"--column {Spelling.Excerpt(asked)} names {(matches.Length == 0 ? "no" : "more than one")} column of numbers " +
            $"in {table.Name}. Counted from 1, they are {table.Listed(matches.Length == 0 ? table.Columns : matches)}.");
    }

    /// <summary>What --column may mean, from the most exact reading to the least.</summary>
    private static Func<Column, bool>[] Readings(string asked)
    {
        if (int.TryParse(asked, CultureInfo.InvariantCulture, out int number)) return [column => column.Index == number - 1];

        // MATLAB's users write a point where HDF5's write a slash.
        static string Enclosed(string path) => $"/{path.Replace('.', '/').Trim('/')}/";
        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        return
        [
            column => column.Path == asked.TrimStart('/'),
            column => column.Label.Name.Equals(asked, AnyCase),
            column => Enclosed(column.Path).Contains(Enclosed(asked), AnyCase),
            column => column.Label.Name.Equals(ColumnLabel.Parse(asked).Name, AnyCase),
        ];
    }

    [GeneratedRegex(@"^(t|zeit|temps|tiempo|elapsed)$|^t[ _]|\btime", RegexOptions.IgnoreCase)]
    private static partial Regex TimeName();

    [GeneratedRegex(@"^(f|ν|nu)$|^f[ _]|\bfr[eé]q", RegexOptions.IgnoreCase)]
    private static partial Regex FrequencyName();

    [GeneratedRegex(@"^(average|averaged|avg|mean)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AverageName();
}
