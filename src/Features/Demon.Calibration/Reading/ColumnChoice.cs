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
    /// <summary>Follows --column where it is given, as a name or as a number from 1.</summary>
    public static ColumnChoice Of(NumberTable table, string? asked)
    {
        ILookup<AxisKind, Column> byKind = table.Columns.ToLookup(column => table.Columns.Count == 1 ? AxisKind.None : KindOf(column));
        AxisKind[] preferred = [AxisKind.Time, AxisKind.Frequency, AxisKind.Unnamed, AxisKind.Counter];
        AxisKind kind = preferred.FirstOrDefault(byKind.Contains, AxisKind.None);
        Column? axis = kind == AxisKind.None ? null : byKind[kind].First();
        if (asked is null) return new ColumnChoice(axis, kind, OnlySignal(table, [.. byKind[AxisKind.None]]));

        Column signal = Find(table, asked);
        return signal != axis ? new ColumnChoice(axis, kind, signal) : throw new BadInputException(
            $"--column {Spelling.Excerpt(asked)} holds the times or frequencies of {table.Name}. " +
            $"Columns count from 1: {Listed(table.Columns)}.");
    }

    private static AxisKind KindOf(Column column)
    {
        Dimension? dimension = UnitWords.Parse(column.Label.Unit)?.Dimension;
        if (dimension == Dimension.Time) return AxisKind.Time;
        if (dimension == Dimension.Frequency) return AxisKind.Frequency;
        if (dimension is not null || SignalUnit.Parse(column.Label.Unit) is { Kind: SignalKind.Voltage } or { IsSpectral: true })
            return AxisKind.None;
        if (TimeName().IsMatch(column.Label.Name)) return AxisKind.Time;
        if (FrequencyName().IsMatch(column.Label.Name)) return AxisKind.Frequency;

        double[] steps = [.. column.Preview.Zip(column.Preview.Skip(1), (before, after) => after - before)];
        bool Nearly(Func<double, bool> test) => steps.Count(test) > 0.95 * steps.Length;
        if (Nearly(step => step == 1)) return AxisKind.Counter;
        return Nearly(step => step >= 0) && steps.Count(step => step > 0) > steps.Length / 16 ? AxisKind.Unnamed : AxisKind.None;
    }

    /// <summary>The one column that can be a position. Of a live spectrum, its average and its fit, that is the average.</summary>
    private static Column OnlySignal(NumberTable table, Column[] others)
    {
        Column[] varying = [.. others.Where(column => column.Preview.Distinct().Skip(1).Any())];
        Column[] signals = [.. varying.Where(column => UnitWords.Parse(column.Label.Unit)?.Dimension is null or Dimension.Length)];
        if (others is [var only]) return only;
        if (signals is [var signal]) return signal;
        if (signals.Where(column => AverageName().IsMatch(column.Label.Name)).ToArray() is [var average]) return average;
        throw new BadInputException(others.Length == 0
            ? $"{table.Name} has no column of readings, only {Listed(table.Columns)}. If one of those is the position, give --column."
            : $"{table.Name} has several columns that may be the position: {Listed(signals is [] ? others : signals)}. " +
                "Choose one by its name or number with --column.");
    }

    private static Column Find(NumberTable table, string asked)
    {
        bool isNumber = int.TryParse(asked, CultureInfo.InvariantCulture, out int number);
        bool IsNamed(Column column, string name) => column.Label.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase);
        Column[] matches = [.. table.Columns.Where(column => isNumber ? column.Index == number - 1 : IsNamed(column, asked))];
        if (matches.Length == 0 && !isNumber) matches = [.. table.Columns.Where(column => IsNamed(column, ColumnLabel.Parse(asked).Name))];
        return matches is [var match] ? match : throw new BadInputException(
            $"--column {Spelling.Excerpt(asked)} names {(matches.Length == 0 ? "no" : "more than one")} column of numbers " +
            $"in {table.Name}. Counted from 1, they are {Listed(table.Columns)}.");
    }

    private static string Listed(IReadOnlyList<Column> columns)
    {
        const int Most = 12;
        return string.Join(", ", columns.Take(Most)) + (columns.Count > Most ? " ..." : "");
    }

    [GeneratedRegex(@"^(t|zeit|temps|tiempo|elapsed)$|^t[ _]|\btime", RegexOptions.IgnoreCase)]
    private static partial Regex TimeName();

    [GeneratedRegex(@"^(f|ν|nu)$|^f[ _]|\bfr[eé]q", RegexOptions.IgnoreCase)]
    private static partial Regex FrequencyName();

    [GeneratedRegex(@"^(average|averaged|avg|mean)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AverageName();
}
