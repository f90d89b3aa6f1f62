namespace Demon.Calibration.Fitting;

/// <summary>
/// The oscillator in a thermal spectrum. One mode of the survey is chosen, and the model of the last fit starts with that mode and the
/// noise floor. The band is narrowed if the model does not fit all of the spectrum.
/// </summary>
internal sealed record ThermalFit(SpectrumSurvey Survey, Mode Chosen, ModelFit Fit, ModeEstimates Estimates, bool IsNarrowed)
{
    /// <summary>A peak or corner of fewer resolutions than this is blurred, and its error bars are not to be trusted.</summary>
    public const double WellResolved = 8;

    /// <summary>Whether the mode was chosen from all that were found, rather than by a band.</summary>
    public bool IsChosenFreely { get; init; }

    /// <summary>Whether the rate is unknown, the data fit with aliases and without, and the values depend on it.</summary>
    public bool IsAliasingInDoubt { get; init; }

    /// <summary>
    /// Whether the spectrum falls faster than a massless mode's, and inertia and the detector would both explain that. The estimates
    /// have a bandwidth if they blame the detector.
    /// </summary>
    public bool IsInertiaInDoubt { get; init; }

    public Mode Mode => (Mode)Fit.Model[0];

    public Band Band => Fit.Blocks.Spectrum.Extent;

    /// <summary>The width of the peak, or the corner frequency, in units of the spectrum's resolution.</summary>
    public double Resolutions => ResolutionsOf(Mode, Fit.Blocks.Spectrum);

    /// <summary>
    /// Fits a band of at least <see cref="Spectrum.MinBins"/> bins, which by default is chosen from the data. It gives null if the spectrum
    /// shows no resonance and no corner.
    /// </summary>
    public static ThermalFit? Of(Spectrum spectrum, Band? band = null)
    {
        var survey = SpectrumSurvey.Of(spectrum);
        Mode? chosen = Choose(survey.Fit, band ?? new Band(0, double.MaxValue));
        if (chosen is null && band is { } asked)
        {
            survey = SpectrumSurvey.Of(spectrum.Within(asked));
            chosen = Choose(survey.Fit, new Band(0, double.MaxValue));
        }

        if (chosen is null) return null;
        ModelFit fit = FitWithin(band ?? spectrum.Extent, survey.Fit, chosen);
        ModelFit? wider = null;
        foreach (Band narrower in band is null ? NarrowerBands(chosen, spectrum.Extent) : [])
        {
            int bins = survey.Fit.Blocks.Spectrum.Within(narrower).Count;
            if (fit.Goodness().Fits || bins < 2 * Spectrum.MinBins) break;
            if (bins == fit.Blocks.Spectrum.Count) continue;
            wider = fit;
            fit = FitWithin(narrower, survey.Fit, chosen);
        }

        // The survey knows no filter, and may have needed a further peak in its place.
        if (fit.Filter is not null) fit = PeakPruning.Of(fit, spared: 1);

        // Where the model is wrong, the scatter about it and the choice of band matter more than the noise.
        (double reducedChiSquared, bool fits) = fit.Goodness();
        var estimates = ModeEstimates.Of(fit, fits ? 1 : Math.Sqrt(reducedChiSquared));
        if (!fits && wider is not null) estimates = estimates.WidenedTowards(ModeEstimates.Of(wider, 1));
        return new ThermalFit(survey, chosen, fit, estimates, wider is not null) { IsChosenFreely = band is null }
            .AllowingForUnknownRate(spectrum)
            .AllowingForInertia();
    }

    /// <summary>
    /// Inertia or a low-pass that dies away between two samples makes the floor negative. It is taken for inertia only if the detector's
    /// bandwidth is known. Readings that average over their interval do the same, so the errors then cover that case.
    /// </summary>
    private ThermalFit AllowingForInertia()
    {
        const double ClearlyNegative = 3;
        if (Fit.Filter is { } filter) return this with { IsInertiaInDoubt = Mode is MasslessMode && filter.Instant is null };
        if (Estimates.Floor.Value >= 0 || Fit.AliasingRate is not { } rate) return this;
        if (Fit.Blocks.Spectrum.Detector.Bandwidth is null)
        {
            bool isSeen = Estimates.Floor.Value < -ClearlyNegative * Estimates.Floor.Error;
            return isSeen ? this with { Estimates = Estimates.WithHiddenFilter(rate), IsInertiaInDoubt = true } : this;
        }

        ModeEstimates inertial = Estimates.WithHiddenInertia(rate);
        return this with { Estimates = inertial.WidenedTowards(Estimates), IsInertiaInDoubt = inertial.DiffersFrom(Estimates) };
    }

    /// <summary>The errors cover the fit with aliases if this one has none, and the reverse, unless the data rule that out.</summary>
    private ThermalFit AllowingForUnknownRate(Spectrum spectrum)
    {
        const double RuledOut = 9;
        if (spectrum.Rate is not null) return this;
        Component[] start = [.. Fit.Model.Select(part => part is NoiseFloor floor ? floor.NotNegative() : part)];
        ModelFit other = Likelihood.Maximise(Fit.Blocks, start, Fit.AliasingRate is null ? spectrum.LowestPossibleRate : null);
        if (other.Deviance > Fit.Deviance + RuledOut) return this;
        var rival = ModeEstimates.Of(other, 1);
        return this with { Estimates = Estimates.WidenedTowards(rival), IsAliasingInDoubt = Estimates.DiffersFrom(rival) };
    }

    private static double ResolutionsOf(Mode mode, Spectrum spectrum) => mode.Width / spectrum.ResolutionAt(mode.Location);

    /// <summary>The mode with most variance, which is the softest. What may be drift or mains hum is the last resort.</summary>
    private static Mode? Choose(ModelFit survey, Band band)
    {
        Spectrum spectrum = survey.Blocks.Spectrum;
        bool IsDoubtful(Mode mode)
        {
            double resolutions = ResolutionsOf(mode, spectrum);
            if (mode.IsOverdamped) return resolutions < WellResolved || mode.Location > spectrum.Extent.To;
            return resolutions < 2 && Mains.IsHarmonic(mode.Location, spectrum.ResolutionAt(mode.Location));
        }

        return survey.Model.OfType<Mode>()
            .Where(mode => band.Holds(mode.Location))
            .OrderBy(IsDoubtful)
            .ThenByDescending(mode => mode.Variance)
            .FirstOrDefault();
    }

    /// <summary>Ever narrower bands about a mode. The last still holds its corner and plateau, or its peak and wings.</summary>
    private static IEnumerable<Band> NarrowerBands(Mode mode, Band extent)
    {
        if (mode.IsOverdamped)
        {
            for (double top = extent.To / 2; top > 4 * mode.Location; top /= 2) yield return new Band(extent.From, top);
            yield return new Band(mode.Location / 8, 4 * mode.Location);
            yield break;
        }

        const double WidthsOnEachSide = 30;
        double narrowest = Math.Min(2, 1 + WidthsOnEachSide * mode.Width / mode.Location);
        for (double ratio = 16; ratio > 1.001 * narrowest; ratio = Math.Sqrt(ratio))
            yield return new Band(mode.Location / ratio, mode.Location * ratio);
        yield return new Band(mode.Location / narrowest, mode.Location * narrowest);
    }

    /// <summary>
    /// Resonances outside the band keep their surveyed wings. A background is kept only where the band is wide and needs it.
    /// </summary>
    private static ModelFit FitWithin(Band band, ModelFit survey, Mode chosen)
    {
        const double WideBand = 5;
        Spectrum spectrum = survey.Blocks.Spectrum.Within(band);
        if (spectrum.Count < Spectrum.MinBins / 2) spectrum = survey.Blocks.Spectrum;
        NoiseFloor floor = survey.Model.OfType<NoiseFloor>().Single();
        List<Component> model = [chosen, chosen is MasslessMode ? floor : floor.NotNegative()];
        List<Component> background = [.. survey.Model.OfType<Drift>()];
        foreach (Mode other in survey.Model.OfType<Mode>().Where(mode => !ReferenceEquals(mode, chosen)))
        {
            if (other.IsBroad) background.Add(other);
            else model.Add(other with { IsFixed = !spectrum.Extent.Holds(other.Location) });
        }

        var blocks = new Blocks(spectrum, model);
        ModelFit plain = FilterSearch.Best(Likelihood.Maximise(blocks, model, survey.AliasingRate));
        if (background.Count == 0 || spectrum.Extent.To < WideBand * spectrum.Extent.From) return plain;
        ModelFit full = FilterSearch.Best(Likelihood.Maximise(blocks, [.. model, .. background], survey.AliasingRate));
        return full.Deviance + SpectrumSurvey.DriftCost < plain.Deviance ? full : plain;
    }
}
