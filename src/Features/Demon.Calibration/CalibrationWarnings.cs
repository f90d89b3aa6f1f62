using Demon.Calibration.Fitting;

namespace Demon.Calibration;

/// <summary>The reasons why a calibration may mislead.</summary>
internal static class CalibrationWarnings
{
    /// <summary>No thermal oscillator in a laboratory moves by less or by more, in metres.</summary>
    private const double LeastSigma = 1e-17, MostSigma = 1e-4;

    public static IEnumerable<string> Of(CalibrationResult result)
    {
        ThermalFit fit = result.Fit;
        string band = $"{Hertz(fit.Band.From)} to {Hertz(fit.Band.To)}";
        (double reducedChiSquared, bool fits) = fit.Fit.Goodness();
        if (!fits)
        {
            yield return $"The model does not fit from {band}: the reduced chi-squared is {NumberText.Rounded(reducedChiSquared, 3)}. " +
                "The errors are widened for that. Look at the residuals in the report, and try another --band.";
        }
        else if (fit.IsNarrowed)
        {
            yield return $"The model does not fit the whole spectrum, so only {band} is used. Another --band may move the values.";
        }

        if (fit.IsAliasingInDoubt)
        {
            yield return "The spectrum fits both with aliasing and without, and the errors cover both. If it was computed from " +
                "unfiltered samples, give their --rate.";
        }

        if (fit.IsInertiaInDoubt) yield return InertiaInDoubt(result);
        if (fit.Fit.Filter is { Instant: not null })
        {
            yield return "The spectrum has the shape of a photodiode's filter, and not that of inertia. The experiment has the " +
                "first-order filter with the same lag. A bead of several microns looks alike, since its friction grows with the " +
                "frequency; its corner then comes out too low.";
        }

        if (LowestLevelOutside(fit) is var lowest && lowest < result.FloorOrLimit / 2)
        {
            yield return $"Outside the band the spectrum falls to {NumberText.Rounded(lowest / result.FloorOrLimit, 2)} of the " +
                "experiment's noise density. Unless a filter does that, the detector is better than the experiment assumes.";
        }

        if (fit.Resolutions < ThermalFit.WellResolved) yield return TooShort(result);
        if (fit.Mode.Location + fit.Mode.Width / 2 > result.Recording.Spectrum.Extent.To)
            yield return "The oscillator is too fast for this recording, which ends before the spectrum has fallen. Sample faster.";

        FoundPeak fitted = result.Peaks.Single(peak => peak.IsFitted);
        FoundPeak? rival = result.Peaks.Where(peak => peak is { IsFitted: false, Kind: not (FoundPeak.MainsLine or FoundPeak.Line) })
            .MaxBy(peak => peak.Rms);
        if (fit.IsChosenFreely && rival is not null && rival.Rms > fitted.Rms / 2)
        {
            yield return $"The {fitted.Text(NumberFormat.Plain)} was fitted, but the {rival.Text(NumberFormat.Plain)} is strong too. " +
                "To fit that one, give a --band around it.";
        }

        if (result.DoubtfulLine is { } line)
        {
            yield return $"The {line.Text(NumberFormat.Plain)} is narrower than the resolution, so it is taken for a driven tone and " +
                "left out. If it is a mode, a controller may excite it: record for longer, or add it to oscillator.modes.";
        }

        if (result.EndsEarly)
        {
            yield return $"The spectrum ends at {Hertz(result.Recording.Spectrum.Extent.To)}, and the experiment's controller acts up to " +
                $"{Hertz(result.FeedbackRate / 2)}. A mode in between is not seen, and a controller may excite it. Record a wider band.";
        }

        if (fit.Mode.IsOverdamped && result.FurtherModes.Any())
        {
            yield return "Resonances beside a bead often come from the electronics. The experiment has them as modes, which is safe " +
                "but costs power. Delete from oscillator.modes those that the trap cannot drive.";
        }

        if (result.Peaks.Count(peak => peak is { Kind: FoundPeak.Resonance, IsFitted: false, Mode: null }) is > 0 and var unfitted)
            yield return $"The spectrum has more resonances than a fit takes, so the experiment lacks the weakest {unfitted}.";

        if (result.Sigma is { Value: < LeastSigma or > MostSigma } sigma)
            yield return $"A thermal rms of {NumberText.Rounded(sigma.Value, 3)} m is implausible. Check --unit and --sensitivity.";
    }

    /// <summary>The lowest well-measured amplitude density that the fit has not seen; infinite if it has seen all.</summary>
    private static double LowestLevelOutside(ThermalFit fit)
    {
        const double WellMeasured = 100;
        Blocks blocks = fit.Survey.Fit.Blocks;
        IEnumerable<double> densities = blocks.Densities
            .Where((_, block) => blocks.Weights[block] >= WellMeasured && !fit.Band.Holds(blocks.Frequencies[block]));
        return Math.Sqrt(densities.DefaultIfEmpty(double.PositiveInfinity).Min());
    }

    private static string InertiaInDoubt(CalibrationResult result)
    {
        ModeEstimates estimates = result.Fit.Estimates;
        if (estimates.Bandwidth is not { } bandwidth)
        {
            return "The spectrum ends lower than that of a bead without inertia. The values take inertia for the cause, and the errors " +
                "also cover readings that average over their interval. If they do, give --exposure.";
        }

        double frequency = Math.Sqrt(estimates.Corner.Value * bandwidth.Value);
        double quality = frequency / (estimates.Corner.Value + bandwidth.Value);
        return $"The recording cannot tell a detector's filter of {Hertz(bandwidth.Value)} from inertia with Q = " +
            $"{NumberText.Rounded(quality, 3)}. It is taken for a filter, which is the safe reading: a controller that counts on " +
            "inertia heats a bead that has none. If the detector is much faster, give --detector-bandwidth none." +
            (result.Exposure is null ? " If each reading is a mean over time, as a camera's is, give --exposure." : "");
    }

    private static string TooShort(CalibrationResult result)
    {
        ThermalFit fit = result.Fit;
        Spectrum spectrum = result.Recording.Spectrum;
        double resolution = spectrum.ResolutionAt(fit.Mode.Location);
        string feature = fit.Mode.IsOverdamped ? "the corner lies at" : "the peak's width is";
        string size = fit.Resolutions < 1 ? "about the resolution or less" : $"only {NumberText.Rounded(fit.Resolutions, 2)} resolutions";
        string seconds = NumberText.Rounded(10 * ThermalFit.WellResolved / fit.Mode.Width, 1);
        string cure = result.Recording.Samples switch
        {
            null => "Take the spectrum with a finer resolution.",
            > Periodogram.LongestSegment => $"A trace is cut into segments of {Periodogram.LongestSegment} samples, so sample more slowly.",
            _ => $"Record for {seconds} s or more.",
        };

        bool mayBeMains = !fit.Mode.IsOverdamped && fit.Resolutions < 2 && Mains.IsHarmonic(fit.Mode.Location, resolution);
        return $"The record is too short: it resolves {Hertz(resolution)}, and {feature} {size}. " +
            $"The values and their errors are not reliable. {cure}" + (mayBeMains ? " The peak may also be mains hum." : "");
    }

    private static string Hertz(double frequency) => $"{NumberText.Rounded(frequency, 4)} Hz";
}
