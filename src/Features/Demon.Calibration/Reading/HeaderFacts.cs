using System.Text.RegularExpressions;

namespace Demon.Calibration.Reading;

/// <summary>
/// What the lines above a recording state, as in "# sample rate: 10 kHz" or "Temperature (K);295". Any part may be missing. The rate is in
/// Hz, the temperature is in K, and the unit is that of the signal.
/// </summary>
internal sealed partial record HeaderFacts(double? Rate, double? Temperature, DetectorSensitivity? Sensitivity, string? Unit)
{
    private const int LongestLine = 1000;

    /// <summary>A temperature without a unit might be in °C if it is lower.</summary>
    private const double SurelyKelvin = 200;

    public static HeaderFacts None { get; } = new(null, null, null, null);

    public static HeaderFacts In(IReadOnlyList<string> header, CellFormat format)
    {
        string[] lines =
            [.. header.Where(line => line.Length <= LongestLine).Select(line => DelimitedText.WithoutCommentMark(line.Trim()))];
        List<(string Key, string Value)> statements = [.. Statements(lines, format).Select(Normalised)];
        T? First<T>(Regex key, Func<string, T?> read) => statements
            .Where(statement => key.IsMatch(statement.Key))
            .Select(statement => Attempt(() => read(statement.Value)))
            .FirstOrDefault(value => value is not null);

        double? interval = First(IntervalKey(), text => Positive(text, Dimension.Time));
        return new HeaderFacts(
            First(RateKey(), text => Positive(text, Dimension.Frequency)) ?? 1 / interval,
            First(TemperatureKey(), Kelvins),
            First(SensitivityKey(), DetectorSensitivity.Parse),
            First(UnitKey(), text => text));
    }

    /// <summary>Whether a line gives a value to something, and so does not name the columns.</summary>
    public static bool IsStatement(string line) => NumberAssigned().IsMatch(line);

    private static IEnumerable<(string Key, string Value)> Statements(string[] lines, CellFormat format)
    {
        foreach (string line in lines)
        {
            foreach (Match match in KeyThenValue().Matches(line.Replace("\"", "")))
                yield return (match.Groups["key"].Value, match.Groups["value"].Value);
            if (UnitStatement().Match(line) is { Success: true } unit) yield return ("unit", unit.Groups[1].Value);
        }

        // Some oscilloscopes put each value below its name.
        foreach ((string above, string below) in lines.Zip(lines.Skip(1)).Where(_ => format.Separator != ' '))
        {
            foreach ((string key, string value) in format.CellsOf(above).Zip(format.CellsOf(below)))
            {
                if (format.IsNumber(value)) yield return (key, value);
            }
        }
    }

    /// <summary>
    /// Moves a unit from the key to the value, and leaves the key's last part in lower case, with spaces between its words.
    /// </summary>
    private static (string Key, string Value) Normalised((string Key, string Value) statement)
    {
        var label = ColumnLabel.Parse(statement.Key.Trim());
        string key = label.Name.Split('.')[^1].Replace('_', ' ').Replace('-', ' ').Trim().ToLowerInvariant();
        string value = statement.Value.Trim().TrimEnd('.');
        return (key, Quantity.Split(value).Symbol == "" ? $"{value} {label.Unit}".Trim() : value);
    }

    private static double? Positive(string text, Dimension dimension) =>
        UnitWords.ParseQuantity(text, dimension).Value is > 0 and var value ? value : null;

    private static double? Kelvins(string text)
    {
        Quantity temperature = UnitWords.ParseQuantity(text, Dimension.Temperature);
        return temperature.Value > (temperature.Unit is null ? SurelyKelvin : 0) ? temperature.Value : null;
    }

    /// <summary>A statement that cannot be read is no fault: the value is then asked for by its option.</summary>
    private static T? Attempt<T>(Func<T?> read)
    {
        try
        {
            return read();
        }
        catch (FormatException)
        {
            return default;
        }
    }

    [GeneratedRegex(
        """
        (?<key> \p{L} [^:=,;\t\d]*? ) \s* [:=,;\t ] \s*
        (?<value> [-+−]? \d+ ([\ '’]\d{3})* ([.,]\d+)* ([eE][-+]?\d+)? ([\ ]?[^\s,;:=()]+ (?<![\d.]) (?=[\s,;(]|$))? )
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex KeyThenValue();

    [GeneratedRegex(@"^(?:(?:vertical|y)[ _]?)?units?(?:[ _]label)?\s*[:=,;\t]\s*([^\s,;]+)[\s,;]*$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitStatement();

    [GeneratedRegex(@"[:=]\s*[-+−]?\d")]
    private static partial Regex NumberAssigned();

    [GeneratedRegex(@"^(rate|fs|f s)$|\b(sampl(e|ing)|acquisition|frame) ?(rate|freq(uency)?)$|\bsampled at$")]
    private static partial Regex RateKey();

    [GeneratedRegex(@"^(dt|delta [tx]|x? ?increment|time ?step|interval)$|\bsampl(e|ing) ?(interval|period)$")]
    private static partial Regex IntervalKey();

    [GeneratedRegex(@"^(t|temp)$|^((bath|sample|room|ambient) )?temperature$")]
    private static partial Regex TemperatureKey();

    [GeneratedRegex(@"(sensitivity|invols)$")]
    private static partial Regex SensitivityKey();

    [GeneratedRegex("^unit$")]
    private static partial Regex UnitKey();
}
