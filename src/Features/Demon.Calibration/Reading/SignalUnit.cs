using System.Text.RegularExpressions;

namespace Demon.Calibration.Reading;

internal enum SignalKind
{
    Length,
    Voltage,
    Velocity,

    /// <summary>Counts, pixels, or anything else that only a sensitivity turns into a length.</summary>
    Other,
}

/// <summary>How a column's numbers relate to the signal.</summary>
internal enum SignalForm
{
    /// <summary>The signal itself, or the amplitude in a bin of a spectrum.</summary>
    Plain,
    Squared,
    Decibels,
}

/// <summary>
/// The unit of a recorded column: "nm", "mV", "counts", "V²/Hz", "m/sqrt(Hz)", "dBm/Hz". The symbol has no square and no bandwidth, and may
/// be empty. The size is in metres or volts, and is 1 for any other kind.
/// </summary>
internal sealed partial record SignalUnit(string Symbol, SignalKind Kind, double Size = 1)
{
    /// <summary>The rms voltage of a milliwatt in 50 Ω.</summary>
    private static readonly double VoltsOfAMilliwatt = Math.Sqrt(0.05);

    public static SignalUnit None { get; } = new("", SignalKind.Other);

    public SignalForm Form { get; init; }

    /// <summary>Whether it is per Hz or per √Hz. A spectrum in any other unit has a shape, but no scale.</summary>
    public bool IsDensity { get; init; }

    public bool IsSpectral => IsDensity || Form != SignalForm.Plain;

    /// <summary>Any text is a unit. What is not recognised is of the kind <see cref="SignalKind.Other"/>.</summary>
    public static SignalUnit Parse(string text)
    {
        text = Per().Replace(text, "/").Replace("²", "^2").Replace("**", "^").Replace("⁻¹", "^-1").Replace('−', '-');
        text = Ignored().Replace(text, "");
        if (InDecibels().Match(text) is { Success: true } decibels)
        {
            SignalUnit reference = decibels.Groups["reference"].Value.ToLowerInvariant() switch
            {
                "m" => new("V in 50 ohm", SignalKind.Voltage, VoltsOfAMilliwatt),
                "v" => OfSignal("V"),
                _ => None,
            };
            return reference with { Form = SignalForm.Decibels, IsDensity = decibels.Groups["bandwidth"].Success };
        }

        if (AmplitudeDensity().Match(text) is { Success: true } amplitude)
            return OfSignal(amplitude.Groups["signal"].Value) with { IsDensity = true };
        return Square().Match(text) is { Success: true } square
            ? OfSignal(square.Groups["signal"].Value) with { Form = SignalForm.Squared, IsDensity = square.Groups["bandwidth"].Success }
            : OfSignal(text);
    }

    /// <summary>The power that a number in a spectrum stands for, in <see cref="Symbol"/> squared.</summary>
    public double PowerOf(double number) => Form switch
    {
        SignalForm.Plain => number * number,
        SignalForm.Squared => number,
        SignalForm.Decibels => double.Exp10(number / 10),
        _ => throw new InvalidOperationException($"{Form} is not a form of a signal."),
    };

    private static SignalUnit OfSignal(string symbol)
    {
        string abbreviated = UnitWords.Abbreviated(symbol);
        if (abbreviated is [.. var prefix, 'V' or 'v'] && Unit.Parse(prefix + "m") is { Dimension: Dimension.Length } prefixed)
            return new SignalUnit(symbol, SignalKind.Voltage, prefixed.ToSi(1));
        return Unit.Parse(abbreviated) switch
        {
            { Dimension: Dimension.Length } length => new SignalUnit(symbol, SignalKind.Length, length.ToSi(1)),
            { Dimension: Dimension.Velocity } => new SignalUnit(symbol, SignalKind.Velocity),
            _ => new SignalUnit(symbol, SignalKind.Other),
        };
    }

    [GeneratedRegex(@"[\s_]per[\s_]", RegexOptions.IgnoreCase)]
    private static partial Regex Per();

    [GeneratedRegex(@"rms|[\s_(){}]", RegexOptions.IgnoreCase)]
    private static partial Regex Ignored();

    [GeneratedRegex(@"^db(?<reference>[mv]?)(\^?2)?(?<bandwidth>/.*hz.*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex InDecibels();

    /// <summary>A code page without √ saves it as ? or v.</summary>
    [GeneratedRegex(
        @"^(?<signal>.*?)(/([√?v]|sqrt|rt|root)hz|/hz\^?(0[.,]5|1/2|½)|[·*]?hz\^?-(0[.,]5|1/2|½))$", RegexOptions.IgnoreCase)]
    private static partial Regex AmplitudeDensity();

    [GeneratedRegex(@"^(?<signal>.*?[^\d^])\^?2(?<bandwidth>/hz|[·*]?hz\^?-1)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Square();
}
