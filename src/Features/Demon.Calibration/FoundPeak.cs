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
        FoundPeak OfLine(double frequency, double variance) =>
            new(Mains.IsHarmonic(frequency, spectrum.ResolutionAt(frequency)) ? MainsLine : Line, frequency, null, Math.Sqrt(variance));
        FoundPeak OfMinor(Mode mode) =>
            !mode.IsOverdamped && mode.Width < spectrum.ResolutionAt(mode.Location) ? OfLine(mode.Location, mode.Variance) : Of(mode);
        FoundPeak OfModelled(Mode mode, ModelFit model, double passed)
        {
            if (mode.IsBroad && !model.Goodness().Fits) return new FoundPeak(Background, mode.Location, null, Math.Sqrt(mode.Variance));
            FoundPeak peak = OfMinor(mode);
            if (peak.Kind != Resonance) return peak;
            var further = FurtherMode.In(model, (Oscillator)mode);
            if (model.AliasingRate is { } rate) further = further.BelowHalfOf(rate);
            return new FoundPeak(Resonance, further.Frequency.Value, further.Quality.Value, peak.Rms / Math.Sqrt(passed))
            {
                Mode = further with { Variance = further.Variance.Times(1 / passed) },
            };
        }

        // The last fit holds within its band. Beyond it the survey does, which saw only what a fitted filter passed.
        IEnumerable<FoundPeak> within = fit.Fit.Model.Skip(1).OfType<Mode>()
            .Where(mode => !mode.IsFixed && (!mode.IsBroad || fit.Band.Holds(mode.Location)))
            .Select(mode => OfModelled(mode, fit.Fit, passed: 1));
        IEnumerable<FoundPeak> beyond = fit.Survey.Fit.Model.OfType<Mode>()
            .Where(mode => !ReferenceEquals(mode, fit.Chosen) && !fit.Band.Holds(mode.Location))
            .Select(mode => OfModelled(mode, fit.Survey.Fit, fit.Fit.Filter?.Gain(mode.Location) ?? 1));
        IEnumerable<FoundPeak> others = within.Concat(beyond).Concat(fit.Survey.MinorPeaks.Select(OfMinor))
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
