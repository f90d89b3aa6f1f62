using System.Text.RegularExpressions;
using Demon.Calibration.Fitting;
using Demon.Calibration.Reading;

namespace Demon.Calibration;

/// <summary>What the user says about a recording. Each value holds against the file's own.</summary>
internal sealed partial record CalibrationOptions
{
    /// <summary>Samples in a second.</summary>
    public double? Rate { get; init; }

    public SignalUnit? Unit { get; init; }

    public DetectorSensitivity? Sensitivity { get; init; }

    /// <summary>The temperature is in K.</summary>
    public double? Temperature { get; init; }

    /// <summary>A name, or a number from 1.</summary>
    public string? Column { get; init; }

    public Band? Band { get; init; }

    public KnownDetector Detector { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static CalibrationOptions Parse(
        string? rate = null, string? unit = null, string? sensitivity = null, string? temperature = null, string? column = null,
        string? band = null, string? exposure = null, string? detectorBandwidth = null)
    {
        const double LikelyCelsius = 60;
        double? kelvins = Read<double?>("--temperature", temperature, text => Positive(text, Dimension.Temperature));
        bool mayBeCelsius = kelvins < LikelyCelsius && Quantity.Split(temperature!).Symbol == "";
        return new CalibrationOptions
        {
            Rate = Read<double?>("--rate", rate, text => Positive(text, Dimension.Frequency)),
            Unit = Read("--unit", unit, SignalUnit.Parse),
            Sensitivity = Read("--sensitivity", sensitivity, DetectorSensitivity.Parse),
            Temperature = kelvins,
            Column = column,
            Band = Read<Band?>("--band", band, text => ParseBand(text)),
            Detector = new KnownDetector(
                Read("--exposure", exposure, ParseExposure),
                Read<double?>("--detector-bandwidth", detectorBandwidth, text => ParseBandwidth(text))),
            Warnings = mayBeCelsius ? [$"--temperature {temperature} is read in kelvin. If Celsius was meant, write {temperature}C."] : [],
        };
    }

    private static T? Read<T>(string option, string? text, Func<string, T> parse) =>
        text is null ? default : Parsing.Named(option, () => parse(text));

    private static double Positive(string text, Dimension dimension) =>
        UnitWords.ParseQuantity(text, dimension).Value is >= 1e-9 and <= 1e15 and var value ? value : throw new FormatException(
            $"must be from 1e-9 to 1e15 {Experiments.Units.Unit.SymbolOf(dimension)}, not \"{Spelling.Excerpt(text)}\".");

    private static double ParseExposure(string text) =>
        UnitWords.ParseQuantity(text, Dimension.Time).Value == 0 ? 0 : Positive(text, Dimension.Time);

    private static double ParseBandwidth(string text) =>
        text.Trim().ToUpperInvariant() is "NONE" or "INF" ? double.PositiveInfinity : Positive(text, Dimension.Frequency);

    /// <summary>Reads "10kHz:40kHz", "10:40 kHz", "10-40kHz" or "100:". A plain number is in Hz, unless the upper end has a unit.</summary>
    private static Band ParseBand(string text)
    {
        string[] ends = BetweenEnds().Split(text);
        if (ends.Length == 1) ends = text.Split(',');
        if (ends is [var lower, var upper])
        {
            Quantity lowest = UnitWords.ParseQuantity(string.IsNullOrWhiteSpace(lower) ? "0" : lower, Dimension.Frequency);
            Quantity highest = UnitWords.ParseQuantity(string.IsNullOrWhiteSpace(upper) ? "inf" : upper, Dimension.Frequency);

            // In "500:40kHz" the unit cannot be meant for both.
            if (lowest.Unit is null && lowest.Number < highest.Number) lowest = lowest with { Unit = highest.Unit };
            if (lowest.Value >= 0 && lowest.Value < highest.Value) return new Band(lowest.Value, Math.Min(highest.Value, double.MaxValue));
        }

        throw new FormatException($"must be FROM:TO with FROM below TO, such as 10kHz:40kHz, not \"{Spelling.Excerpt(text)}\".");
    }

    [GeneratedRegex(@":|\.\.|–|(?<=[^eE:\s])\s*-")]
    private static partial Regex BetweenEnds();
}
