using System.Text.RegularExpressions;
using Demon.Calibration.Fitting;
using Demon.Calibration.Reading;

namespace Demon.Calibration;

/// <summary>
/// A recording of thermal motion, reduced to its spectrum. The spectrum is in the column's own unit, which stands for so many Metres, and
/// the temperature is in K. What is unknown is null, as is the number of samples of a file that holds a spectrum.
/// </summary>
internal sealed partial record Recording(
    string Path, Column Column, Spectrum Spectrum, long? Samples, double? Metres, double? Temperature, IReadOnlyList<string> Warnings)
{
    private const string NoScale = "so there is no stiffness and no noise density in metres.";

    public static Recording Read(string path, CalibrationOptions options, CancellationToken cancellation = default) =>
        TextFile.Open(path, file => Read(NumberTable.Of(file, path), options, cancellation));

    private static Recording Read(NumberTable table, CalibrationOptions options, CancellationToken cancellation)
    {
        List<string> warnings = [.. options.Warnings];
        var columns = ColumnChoice.Of(table, options.Column, warnings);
        HeaderFacts facts = table.FactsOf(columns.Signal);
        SignalUnit unit = UnitOf(table, columns.Signal, facts, options.Unit, warnings);
        bool isSpectrum = IsSpectrum(table, columns, unit, options);
        if (isSpectrum && !unit.IsSpectral) unit = AsSpectral(table, columns.Signal, facts, unit, options.Unit is not null, warnings);
        double? metres = MetresIn(unit, isSpectrum, options.Sensitivity, facts.Sensitivity, warnings);
        double? temperature = options.Temperature ?? facts.Temperature;
        if (temperature is null && metres is not null)
            warnings.Add("The temperature is unknown, so there is no stiffness. Give it, as in --temperature 295K.");

        if (isSpectrum)
        {
            IReadOnlyList<double> rates = options.Rate is { } rate ? [rate] : facts.Rates;
            Spectrum read = new SpectrumReader(table, columns, unit, warnings).Read(rates, cancellation);
            return new Recording(table.Name, columns.Signal, read, null, metres, temperature, warnings);
        }

        (Spectrum spectrum, long samples) = new TraceReader(table, columns, facts, options, warnings).Read(cancellation);
        return new Recording(table.Name, columns.Signal, spectrum, samples, metres, temperature, warnings);
    }

    private static SignalUnit UnitOf(NumberTable table, Column signal, HeaderFacts facts, SignalUnit? given, List<string> warnings)
    {
        // Some oscilloscopes write the word "Value" in the row of units, and the unit itself above.
        bool isLabelled = signal.Label.Unit != "" && !signal.Label.Unit.Equals("Value", StringComparison.OrdinalIgnoreCase);
        string written = isLabelled ? signal.Label.Unit : facts.Unit ?? "";
        var own = SignalUnit.Parse(written);
        SignalUnit unit = given ?? own;

        // "--unit nm" makes a spectrum in counts²/Hz one in nm²/Hz.
        if (own.IsSpectral && !unit.IsSpectral) unit = unit with { Form = own.Form, IsDensity = own.IsDensity };
        if (own.Kind != SignalKind.Other && unit with { Symbol = own.Symbol } != own)
            warnings.Add($"The header gives column {signal} the unit {Spelling.Excerpt(written)}, but --unit is used.");
        return unit.Kind != SignalKind.Velocity ? unit : throw new BadInputException(
            $"Column {signal} of {table.Name} is a velocity, and only a position can be fitted. Give --column, or record the position.");
    }

    private static bool IsSpectrum(NumberTable table, ColumnChoice columns, SignalUnit unit, CalibrationOptions options)
    {
        if (unit.IsSpectral || columns.AxisKind == AxisKind.Frequency) return true;
        if (columns.AxisKind != AxisKind.Unnamed) return false;

        // No instrument resolves so small a step of frequency.
        const double SurelySeconds = 0.005;
        double[] axis = columns.Axis!.Preview;
        bool isTrace = options.Rate is not null || unit.Symbol != "" || columns.Signal.Preview.Any(value => value < 0)
            || (axis[^1] - axis[0]) / axis.Length < SurelySeconds;
        return isTrace ? false : throw new BadInputException(
            $"{table.Name} does not say whether it is a trace or a spectrum. Give the unit of column {columns.Signal}, " +
            "as in --unit nm for a trace, or --unit V^2/Hz or --unit m/rtHz for a spectrum.");
    }

    /// <summary>A spectrum whose unit has no square and no bandwidth: only names can tell a power from an amplitude.</summary>
    private static SignalUnit AsSpectral(
        NumberTable table, Column signal, HeaderFacts facts, SignalUnit unit, bool isGiven, List<string> warnings)
    {
        string name = signal.Label.Name != "" ? signal.Label.Name : signal.Path;
        bool isDensity = isGiven || signal.Label.Unit == "" || DensityName().IsMatch(name);
        if (PowerName().IsMatch(name)) return unit with { Form = SignalForm.Squared, IsDensity = isDensity };
        if (AmplitudeName().IsMatch(name) || (signal.Label.Unit != "" && unit.Kind != SignalKind.Other))
            return unit with { IsDensity = isDensity };
        if (facts.MentionsPowerDensity && isDensity)
        {
            warnings.Add($"Column {signal} is taken for a power density, since the file mentions one. If that is wrong, give --unit.");
            return unit with { Form = SignalForm.Squared, IsDensity = true };
        }

        throw new BadInputException(
            $"{table.Name} is a spectrum, but does not say whether column {signal} is a power or an amplitude. " +
            "Give its unit, as in --unit V^2/Hz or --unit m/rtHz.");
    }

    private static double? MetresIn(
        SignalUnit unit, bool isSpectrum, DetectorSensitivity? given, DetectorSensitivity? stated, List<string> warnings)
    {
        string symbol = Spelling.Excerpt(unit.Symbol);
        if (isSpectrum && !unit.IsDensity)
        {
            warnings.Add($"The spectrum's unit has no bandwidth, {NoScale} If it is a density, say so, as in --unit m/rtHz.");
            return null;
        }

        if (given is not null)
        {
            return (unit.Kind == SignalKind.Length ? null : given.MetresIn(unit)) ?? throw new BadInputException(
                $"--sensitivity does not apply to a recording in {symbol}. Leave it out, or correct the recording's unit with --unit.");
        }

        if (unit.Kind == SignalKind.Length) return unit.Size;
        if (stated?.MetresIn(unit) is { } metres) return metres;
        warnings.Add(
            $"The recording {(symbol == "" ? "has no unit" : $"is in {symbol}")}, {NoScale} " +
            "Give its unit of length, as in --unit nm, or the detector's --sensitivity, as in 11nm/V.");
        return null;
    }

    [GeneratedRegex("psd|power|[ps]xx", RegexOptions.IgnoreCase)]
    private static partial Regex PowerName();

    [GeneratedRegex("asd|lsd|ampl|magnitude", RegexOptions.IgnoreCase)]
    private static partial Regex AmplitudeName();

    [GeneratedRegex("[pal]sd|density|[ps]xx", RegexOptions.IgnoreCase)]
    private static partial Regex DensityName();
}
