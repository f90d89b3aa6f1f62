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

        if (fit.IsInertiaInDoubt)
        {
            yield return "The spectrum ends lower than that of a bead without inertia. The values take inertia for the cause, and the " +
                "errors also cover readings that average over their interval. Sample faster to tell the two apart.";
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
        FoundPeak? rival = result.Peaks.Where(peak => peak is { IsFitted: false, Kind: not FoundPeak.MainsLine }).MaxBy(peak => peak.Rms);
        if (fit.IsChosenFreely && rival is not null && rival.Rms > fitted.Rms / 2)
        {
            yield return $"The {fitted.Text(NumberFormat.Plain)} was fitted, but the {rival.Text(NumberFormat.Plain)} is strong too. " +
                "To fit that one, give a --band around it.";
        }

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
