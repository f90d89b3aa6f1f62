using System.Globalization;
using System.Text.RegularExpressions;

namespace Demon.Experiments.Units;

internal enum Dimension
{
    Time,
    Frequency,
    Length,
    Velocity,
    Temperature,
    Stiffness,
}

/// <summary>A unit as typed. In SI, a value in it is value × 10^Exponent × Factor + Offset.</summary>
internal sealed partial record Unit(Dimension Dimension, int Exponent, double Factor = 1, double Offset = 0)
{
    private static readonly string[] Symbols = ["s", "Hz", "m", "K", "N", "rad"];

    private static readonly Dictionary<string, int> Prefixes = new(StringComparer.OrdinalIgnoreCase)
    {
        [""] = 0,
        ["f"] = -15,
        ["p"] = -12,
        ["n"] = -9,
        ["u"] = -6,
        ["c"] = -2,
        ["k"] = 3,
        ["g"] = 9,
    };

    private double Decades => double.Parse($"1e{Math.Abs(Exponent)}", CultureInfo.InvariantCulture);

    /// <summary>Powers of ten are exact in binary and their inverses are not, so "28 us" is divided into exactly 28e-6.</summary>
    public double ToSi(double value) => (Exponent < 0 ? value / Decades : value * Decades) * Factor + Offset;

    public static string ExampleOf(Dimension dimension) => dimension switch
    {
        Dimension.Time => "28 us",
        Dimension.Frequency => "1.09 kHz",
        Dimension.Length => "3 nm",
        Dimension.Velocity => "5 um/s",
        Dimension.Temperature => "295 K",
        Dimension.Stiffness => "4 mN/m",
        _ => throw new ArgumentOutOfRangeException(nameof(dimension)),
    };

    /// <summary>A sentence for someone whose plain number may have been meant in SI.</summary>
    public static string HowToGiveSi(Dimension dimension) =>
        $"A plain number is in the paper's units; in SI, give its unit, as in \"{ExampleOf(dimension)}\".";

    /// <summary>The SI unit without a prefix.</summary>
    public static string SymbolOf(Dimension dimension) => dimension switch
    {
        Dimension.Time => "s",
        Dimension.Frequency => "Hz",
        Dimension.Length => "m",
        Dimension.Velocity => "m/s",
        Dimension.Temperature => "K",
        Dimension.Stiffness => "N/m",
        _ => throw new ArgumentOutOfRangeException(nameof(dimension)),
    };

    public static string NameOf(Dimension dimension) => dimension.ToString().ToLowerInvariant();

    /// <summary>The unit, or null if there is none of that name.</summary>
    public static Unit? Parse(string text)
    {
        text = Inverse().Replace(text.Trim(), "/$1");
        text = Spaces().Replace(text, "").Replace('µ', 'u').Replace('μ', 'u').Replace('Μ', 'u').Replace("sec", "s");
        switch (text.ToLowerInvariant())
        {
            case "°c" or "ºc" or "℃" or "degc": return new Unit(Dimension.Temperature, 0, Offset: 273.15);
            case "kelvin": return new Unit(Dimension.Temperature, 0);
            case "å" or "\u212B" or "angstrom": return new Unit(Dimension.Length, -10);
        }

        // Letter case is forgiven, except where it tells milli from mega.
        string[] parts = text.Split('/');
        return Combine([.. parts.Select(part => Split(part, StringComparison.Ordinal))])
            ?? Combine([.. parts.Select(part => Split(part, StringComparison.OrdinalIgnoreCase))]);
    }

    private static Unit? Combine((string Symbol, int Exponent)[] parts) => parts switch
    {
        [("s", var power)] => new Unit(Dimension.Time, power),
        [("Hz", var power)] => new Unit(Dimension.Frequency, power),
        [("m", var power)] => new Unit(Dimension.Length, power),
        [("K", var power)] => new Unit(Dimension.Temperature, power),
        [("m", var above), ("s", var below)] => new Unit(Dimension.Velocity, above - below),
        [("N", var above), ("m", var below)] => new Unit(Dimension.Stiffness, above - below),
        [("rad", var above), ("s", var below)] => new Unit(Dimension.Frequency, above - below, 1 / Math.Tau),
        _ => null,
    };

    private static (string Symbol, int Exponent) Split(string text, StringComparison comparison)
    {
        if (Symbols.FirstOrDefault(symbol => text.EndsWith(symbol, comparison)) is not { } symbol) return ("", 0);
        string prefix = text[..^symbol.Length];
        if (prefix is "m" or "M" && comparison == StringComparison.Ordinal) return (symbol, prefix == "m" ? -3 : 6);
        return Prefixes.TryGetValue(prefix, out int exponent) ? (symbol, exponent) : ("", 0);
    }

    /// <summary>The second factor of "N m^-1" or "m·s⁻¹".</summary>
    [GeneratedRegex(@"[\s·⋅.*]+(\p{L}+)(\^?[-−]1|⁻¹)$")]
    private static partial Regex Inverse();

    [GeneratedRegex(@"\s")]
    private static partial Regex Spaces();
}
