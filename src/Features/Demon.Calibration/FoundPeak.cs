using Demon.Calibration.Fitting;

namespace Demon.Calibration;

/// <summary>
/// Something that stands out of a spectrum. Its kind is one of the constants below, and its rms is in the recording's unit. Only a
/// resonance has a quality. The fitted peak is the one that was taken for the oscillator.
/// </summary>
internal sealed record FoundPeak(string Kind, double Frequency, double? Quality, double Rms, bool IsFitted = false)
{
    public const string Resonance = "resonance";

    /// <summary>The knee of an overdamped mode.</summary>
    public const string Corner = "corner";

    /// <summary>A tone narrower than the resolution.</summary>
    public const string Line = "line";

    /// <summary>A line at a multiple of 50 or 60 Hz.</summary>
    public const string MainsLine = "mains";

    /// <summary>A broad rise in a spectrum that no model fits, which need not be a mode at all.</summary>
    public const string Background = "background";

    private const int MostListed = 40;

    /// <summary>The values with their errors, for a resonance that was fitted beside the oscillator.</summary>
    public FurtherMode? Mode { get; init; }

    /// <summary>The fitted one and the strongest others, by frequency.</summary>
    public static List<FoundPeak> In(ThermalFit fit)
    {
        Spectrum spectrum = fit.Survey.Fit.Blocks.Spectrum;
        bool fits = fit.Survey.Fit.Goodness().Fits;
        FoundPeak OfLine(double frequency, double variance) =>
            new(Mains.IsHarmonic(frequency, spectrum.ResolutionAt(frequency)) ? MainsLine : Line, frequency, null, Math.Sqrt(variance));
        FoundPeak OfOther(Mode mode)
        {
            if (!mode.IsOverdamped && mode.Width < spectrum.ResolutionAt(mode.Location)) return OfLine(mode.Location, mode.Variance);
            return mode.IsBroad && !fits ? new FoundPeak(Background, mode.Location, null, Math.Sqrt(mode.Variance)) : Of(mode);
        }

        FoundPeak OfModelled(Mode mode)
        {
            FoundPeak peak = OfOther(mode);
            if (peak.Kind != Resonance) return peak;
            var further = FurtherMode.Of((Oscillator)mode, fit);
            return new(Resonance, further.Frequency.Value, further.Quality.Value, Math.Sqrt(further.Variance.Value)) { Mode = further };
        }

        IEnumerable<FoundPeak> others = fit.Survey.Fit.Model.OfType<Mode>().Where(mode => !ReferenceEquals(mode, fit.Chosen))
            .Select(OfModelled)
            .Concat(fit.Survey.MinorPeaks.Select(OfOther))
            .Concat(fit.Survey.Lines.Select(line => OfLine(line.Frequency, line.Variance)))
            .OrderByDescending(peak => peak.Rms)
            .Take(MostListed - 1);
        return [.. others.Append(Of(fit.Mode) with { IsFitted = true }).OrderBy(peak => peak.Frequency)];
    }

    /// <summary>Gives a text such as "resonance at 61818 Hz, Q 62".</summary>
    public string Text(NumberFormat format) =>
        $"{Kind} at {format.Number(Frequency, 5)} Hz" + (Quality is { } quality ? $", Q {format.Number(quality, 3)}" : "");

    private static FoundPeak Of(Mode mode) => mode is Oscillator { IsOverdamped: false } oscillator
        ? new FoundPeak(Resonance, oscillator.Frequency, oscillator.Quality, Math.Sqrt(mode.Variance))
        : new FoundPeak(Corner, mode.Location, null, Math.Sqrt(mode.Variance));
}
