using System.Text.RegularExpressions;

namespace Demon.Calibration.Reading;

/// <summary>
/// What a file states about a signal, as in "# sample rate: 10 kHz" or a variable "temp". Any part may be missing. The rates are in
/// Hz and differ from each other, the temperature is in K, and the unit is that of the signal.
/// </summary>
internal sealed partial record HeaderFacts(
    IReadOnlyList<double> Rates, double? Temperature, DetectorSensitivity? Sensitivity, string? Unit, bool MentionsPowerDensity)
{
    /// <summary>A temperature without a unit might be in °C if it is lower.</summary>
    private const double SurelyKelvin = 200;

    /// <summary>Each fact is taken from the first set of statements that gives it.</summary>
    public static HeaderFacts In(IEnumerable<Statement[]> nearestFirst)
    {
        Statement[][] sets = [.. nearestFirst.Select(set => WithUnitsBeside([.. set.Select(Normalised)]))];
        T? First<T>(Regex key, Func<string, T?> read) => Values(sets.SelectMany(set => set), key, read).FirstOrDefault();
        return new HeaderFacts(
            sets.Select(RatesIn).FirstOrDefault(rates => rates.Count > 0, []),
            First(TemperatureKey(), Kelvins),
            First(SensitivityKey(), DetectorSensitivity.Parse),
            First(UnitKey(), text => text),
            sets.Any(set => set.Any(statement => PowerDensityKey().IsMatch(statement.Key))));
    }

    /// <summary>Whether two rates differ by no more than their rounding.</summary>
    public static bool IsSameRate(double one, double other) => Math.Abs(one / other - 1) <= 1e-3;

    public static string Listed(IEnumerable<double> rates) =>
        string.Join(" and ", rates.Take(4).Select(rate => $"{NumberText.Rounded(rate)} Hz"));

    /// <summary>A plain number takes its unit from a statement beside it, such as "rate unit". An interval takes "time unit" too.</summary>
    private static Statement[] WithUnitsBeside(Statement[] statements)
    {
        ILookup<(string, string), string> units = statements.Where(statement => UnitOfKey().IsMatch(statement.Key))
            .ToLookup(statement => (statement.Scope, UnitOfKey().Replace(statement.Key, "")), statement => statement.Value);
        Statement WithUnit(Statement statement)
        {
            string[] keys = IntervalKey().IsMatch(statement.Key) ? [statement.Key, "time"] : [statement.Key];
            string? unit = keys.SelectMany(key => units[(statement.Scope, key)]).FirstOrDefault();
            bool isPlain = Quantity.Split(statement.Value).Symbol == "";
            return isPlain && unit is not null ? statement with { Value = $"{statement.Value} {unit}" } : statement;
        }

        return Array.ConvertAll(statements, WithUnit);
    }

    private static List<double> RatesIn(Statement[] statements)
    {
        double?[] stated = [.. Values(statements, RateKey(), text => Positive(text, Dimension.Frequency))];
        if (stated is []) stated = [.. Values(statements, IntervalKey(), text => 1 / Positive(text, Dimension.Time))];
        List<double> rates = [];
        foreach (double rate in stated.OfType<double>())
        {
            if (!rates.Any(known => IsSameRate(known, rate))) rates.Add(rate);
        }

        return rates;
    }

    private static IEnumerable<T?> Values<T>(IEnumerable<Statement> statements, Regex key, Func<string, T?> read) => statements
        .Where(statement => key.IsMatch(statement.Key))
        .Select(statement => Attempt(() => read(statement.Value)))
        .Where(value => value is not null);

    /// <summary>
    /// Moves a unit from the key to the value, and leaves the key's last part in lower case, with spaces between its words.
    /// </summary>
    private static Statement Normalised(Statement statement)
    {
        // As a key, "fs" is a rate and not femtoseconds.
        string written = statement.Key.Trim();
        ColumnLabel label = written.ToLowerInvariant() is "fs" or "f_s" ? new ColumnLabel("fs", "") : ColumnLabel.Parse(written);
        string key = BetweenWords().Replace(label.Name.Split('.')[^1], " ").Trim().ToLowerInvariant();
        string value = statement.Value.Trim().TrimEnd('.');
        return statement with { Key = key, Value = Quantity.Split(value).Symbol == "" ? $"{value} {label.Unit}".Trim() : value };
    }

    private static double? Positive(string text, Dimension dimension) =>
        UnitWords.ParseQuantity(text, dimension).Value is >= 1e-15 and <= 1e15 and var value ? value : null;

    private static double? Kelvins(string text)
    {
        Quantity temperature = UnitWords.ParseQuantity(text, Dimension.Temperature);
        bool isPlausible = double.IsFinite(temperature.Value) && temperature.Value > (temperature.Unit is null ? SurelyKelvin : 0);
        return isPlausible ? temperature.Value : null;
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

    [GeneratedRegex(@"[_-]|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex BetweenWords();

    [GeneratedRegex(@"^(rate|fs|fps)$|\b(sampl(e|ing)|acquisition|frame) ?(rate|freq(uency)?)$|\bsampled at$")]
    private static partial Regex RateKey();

    [GeneratedRegex(@"^(d ?t|delta ?[tx]|(x|wf)? ?increment|time ?step|t? ?interval)$|\bsampl(e|ing) ?(interval|period)$")]
    private static partial Regex IntervalKey();

    [GeneratedRegex(@"^(t|temp)$|^((bath|sample|room|ambient) )?temperature$")]
    private static partial Regex TemperatureKey();

    [GeneratedRegex(@"(sensitivity|inv ?ols)$")]
    private static partial Regex SensitivityKey();

    [GeneratedRegex(" units?$")]
    private static partial Regex UnitOfKey();

    [GeneratedRegex("^units?$")]
    private static partial Regex UnitKey();

    [GeneratedRegex(@"\b(psd|pxx)\b")]
    private static partial Regex PowerDensityKey();
}
