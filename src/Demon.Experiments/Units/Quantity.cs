using System.Text.RegularExpressions;
using Demon.Experiments.Text;

namespace Demon.Experiments.Units;

/// <summary>A number with or without a unit, as people type it: "28 us", "28µs", "1,09 kHz", "4e-3 N/m".</summary>
internal readonly partial record struct Quantity(double Number, Unit? Unit)
{
    /// <summary>The value in SI, or the plain number.</summary>
    public double Value => Unit?.ToSi(Number) ?? Number;

    /// <param name="text">What the user typed.</param>
    /// <param name="dimension">What its unit must measure; null if it may have none.</param>
    /// <exception cref="FormatException">With a message that continues the name of the value.</exception>
    public static Quantity Parse(string text, Dimension? dimension)
    {
        if (text.Trim().ToLowerInvariant() is "inf" or "+inf" or "infinity" or "∞") return new Quantity(double.PositiveInfinity, null);
        (string digits, string symbol) = Split(text);
        string shown = $"\"{Spelling.Excerpt(text)}\"";
        if (NumberText.IsAmbiguous(digits))
        {
            throw new FormatException(
                $"is ambiguous: the comma in {shown} may mark decimals or thousands. " +
                $"Write {digits.Replace(',', '.')} or {digits.Replace(",", "")}.");
        }

        string example = dimension is null
            ? " such as 20 or 3e9"
            : $" or a {Unit.NameOf(dimension.Value)} such as \"{Unit.ExampleOf(dimension.Value)}\"";
        if (NumberText.Parse(digits) is not { } number || (dimension is null && symbol.Length > 0))
            throw new FormatException($"must be a {(dimension is null ? "plain " : "")}number{example}, not {shown}.");
        return new Quantity(number, symbol.Length == 0 ? null : UnitOf(symbol, dimension!.Value));
    }

    /// <summary>What looks like the number, and what follows it. Either may be empty.</summary>
    public static (string Digits, string Symbol) Split(string text)
    {
        Match match = NumberThenUnit().Match(text);
        return (match.Groups[1].Value.Trim(), match.Groups[2].Value.Trim());
    }

    /// <exception cref="FormatException">With a message that continues the name of the value.</exception>
    public static Unit UnitOf(string symbol, Dimension dimension)
    {
        string needed = $"It must be a {Unit.NameOf(dimension)}, such as \"{Unit.ExampleOf(dimension)}\".";
        Unit unit = Unit.Parse(symbol) ?? throw new FormatException($"has the unknown unit \"{Spelling.Excerpt(symbol)}\". {needed}");
        return unit.Dimension == dimension ? unit
            : throw new FormatException($"has the unit \"{symbol}\", which measures a {Unit.NameOf(unit.Dimension)}. {needed}");
    }

    [GeneratedRegex(@"^\s*([-+−–]?[\d.,'’_\s]*(?:[eE][-+−]?\d+)?)(.*)$", RegexOptions.Singleline)]
    private static partial Regex NumberThenUnit();
}
