namespace Demon.Calibration.Fitting;

/// <summary>
/// Looks for a detector's low-pass in a fit whose model starts with the oscillator and the floor. An overdamped oscillator has exactly the
/// spectrum of a bead without inertia behind a first-order low-pass. It is always read as that bead: a controller that relies on an inertia
/// which is not there heats the bead strongly, and a bead in a liquid shows its inertia only far above the bandwidth of most detectors.
/// </summary>
internal static class FilterSearch
{
    /// <summary>The deviance that a first-order low-pass must gain. Chance gains it in about one of 4,000 fits.</summary>
    private const double LowPassCost = 12;

    /// <summary>What the instant part of a photodiode must gain besides.</summary>
    private const double InstantCost = 9;

    public static ModelFit Best(ModelFit fit)
    {
        Spectrum spectrum = fit.Blocks.Spectrum;
        if (spectrum.Detector.Bandwidth is not null) return fit;

        var mode = (Mode)fit.Model[0];
        double bandwidth = Math.Max(spectrum.Extent.To / 2, 4 * mode.Location);
        Component[] others = [.. fit.Model.Skip(2)];
        NoiseFloor floor = ((NoiseFloor)fit.Model[1]).NotNegative();
        if (mode is Oscillator { IsOverdamped: true } overdamped)
        {
            (mode, bandwidth) = overdamped.AsFilteredBead();
            NoiseFloor signed = floor with { MayBeNegative = fit.AliasingRate is not null };
            fit = Likelihood.Maximise(fit.Blocks, [mode, signed, .. others], fit.AliasingRate);
        }

        List<DetectorFilter> filters = [new(bandwidth)];
        if (mode is MasslessMode) filters.Add(new DetectorFilter(bandwidth, Instant: 0.4));

        // A low-pass may be the reason why the survey saw no aliases.
        double?[] rates = [fit.AliasingRate, fit.AliasingRate ?? spectrum.Rate];
        IEnumerable<ModelFit> filtered =
            from rate in rates.Distinct()
            from filter in filters
            select Likelihood.Maximise(fit.Blocks, [mode, floor, .. others, filter], rate);
        return filtered.Where(IsCredible).Prepend(fit).MinBy(Score)!;
    }

    /// <summary>A filter must not merely patch a wrong model of a resonance, nor take the place of the corner.</summary>
    private static bool IsCredible(ModelFit fit) => fit.Model[0] switch
    {
        MasslessMode bead => fit.Filter!.Pole > bead.Corner,
        Oscillator { IsOverdamped: false } resonance => fit.Filter!.Pole > resonance.Frequency && fit.Goodness().Fits,
        _ => false,
    };

    private static double Score(ModelFit fit)
    {
        bool lacksAliases = fit.AliasingRate is null && fit.Blocks.Spectrum.Rate is not null;
        return fit.Deviance + (lacksAliases ? SpectrumSurvey.NoAliasesCost : 0)
            + (fit.Filter is null ? 0 : LowPassCost) + (fit.Filter?.Instant is null ? 0 : InstantCost);
    }
}
