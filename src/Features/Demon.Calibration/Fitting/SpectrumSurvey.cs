namespace Demon.Calibration.Fitting;

/// <summary>Everything in a spectrum: its lines, the simplest model of the rest, and the minor peaks for which that has no room.</summary>
internal sealed record SpectrumSurvey(ModelFit Fit, IReadOnlyList<Line> Lines, IReadOnlyList<Oscillator> MinorPeaks)
{
    /// <summary>The deviance that a background must gain to enter the model. Chance gains it less than once in a thousand fits.</summary>
    public const double DriftCost = 16;

    /// <summary>Samples are taken to alias unless the data clearly show a filter.</summary>
    public const double NoAliasesCost = 12;

    /// <summary>A little less, so that a corner below the resolution is taken for a record too short, and not for drift.</summary>
    private const double BroadModeCost = 15;

    private const double MassCost = 9;

    /// <summary>A spectrum of unknown rate is almost as likely to end at half the rate, with aliases, as to have none.</summary>
    private const double UnstatedAliasingCost = 2;

    /// <summary>The deviance that a spectrum without peaks must gain over white noise, to be said to show any motion.</summary>
    private const double MotionCost = 35;

    private const int MostPeaks = 8;

    public static SpectrumSurvey Of(Spectrum spectrum)
    {
        List<Line> lines = LineFinder.In(spectrum);
        Spectrum smooth = WithoutLines(spectrum, lines);
        List<Oscillator> peaks = PeakFinder.In(smooth);
        ModelFit fit = BestModel(smooth, [.. peaks.Take(MostPeaks)]);
        if (!fit.Model.OfType<Mode>().Any() && lines.Count > 0)
        {
            // All that is left to be the oscillator is a peak that the record is too short to resolve.
            Line strongest = lines.MaxBy(line => line.Variance)!;
            lines.Remove(strongest);
            double quality = strongest.Frequency / spectrum.ResolutionAt(strongest.Frequency);
            fit = BestModel(WithoutLines(spectrum, lines), [new Oscillator(strongest.Variance, strongest.Frequency, quality)]);
        }

        fit = Refitted(fit, fit.Blocks.Spectrum);
        List<Line> hidden = LineFinder.Beyond(fit);
        if (hidden.Count > 0) fit = Refitted(fit, WithoutLines(fit.Blocks.Spectrum, hidden));
        if (!fit.Goodness().Fits && peaks.Count < MostPeaks) fit = WithHiddenPeaks(fit, peaks);
        return new SpectrumSurvey(PeakPruning.Of(fit), [.. lines, .. hidden], [.. peaks.Skip(MostPeaks)]);
    }

    /// <summary>Fits again in blocks that follow the fitted peaks, rather than the first guesses of them.</summary>
    private static ModelFit Refitted(ModelFit fit, Spectrum spectrum) =>
        Likelihood.Maximise(new Blocks(spectrum, fit.Model), fit.Model, fit.AliasingRate);

    /// <summary>
    /// A weak mode on a steep slope makes no maximum, and shows only against the model. It is kept if it explains the misfit.
    /// </summary>
    private static ModelFit WithHiddenPeaks(ModelFit fit, List<Oscillator> known)
    {
        Spectrum spectrum = fit.Blocks.Spectrum;
        double[] expected = fit.Expected();
        bool IsNew(Oscillator peak) =>
            !known.Exists(other => Math.Abs(other.Frequency - peak.Frequency) < (other.Width + peak.Width) / 2);
        Oscillator InDensity(Oscillator peak) => peak with { Variance = peak.Variance * expected[fit.Blocks.BlockAt(peak.Frequency)] };
        Oscillator[] found = [.. PeakFinder.In(spectrum with { Densities = fit.Ratios() }).Where(IsNew).Select(InDensity)];
        if (found.Length == 0) return fit;

        ModelFit fuller = Refitted(BestModel(spectrum, [.. known.Concat(found).Take(MostPeaks)]), spectrum);
        return fuller.Goodness().Fits ? fuller : fit;
    }

    private static Spectrum WithoutLines(Spectrum spectrum, List<Line> lines)
    {
        Spectrum rest = spectrum.Without([.. lines.Select(line => line.Extent)]);
        return rest.Count >= Spectrum.MinBins ? rest : spectrum;
    }

    private static ModelFit BestModel(Spectrum spectrum, IReadOnlyList<Component> peaks)
    {
        var blocks = new Blocks(spectrum, peaks);
        ModelFit aliased = BestBackground(blocks, peaks, spectrum.Rate ?? spectrum.LowestPossibleRate);
        ModelFit filtered = BestBackground(blocks, peaks, aliasingRate: null);
        double costOfAliasing = spectrum.Rate is null ? UnstatedAliasingCost : -NoAliasesCost;
        return Score(aliased) + costOfAliasing < Score(filtered) ? aliased : filtered;
    }

    /// <summary>Tries the peaks alone, with drift, with a mode too broad to make a peak, and with both.</summary>
    private static ModelFit BestBackground(Blocks blocks, IReadOnlyList<Component> peaks, double? aliasingRate)
    {
        Component[] plain = [.. peaks, new NoiseFloor(LowestLevel(blocks) / 2)];
        double lowest = 2 * blocks.Frequencies[0];
        var drift = new Drift(lowest, blocks.DensityNear(lowest) / 2, 1.5);
        ModelFit alone = Likelihood.Maximise(blocks, plain, aliasingRate);
        ModelFit best = Best(alone, Likelihood.Maximise(blocks, [.. plain, drift], aliasingRate));
        if (peaks.Count > 0 && ReferenceEquals(best, alone) && alone.Goodness().Fits) return alone;

        ModelFit broad = WithBroadMode(blocks, plain, aliasingRate);
        best = Best(best, broad, Likelihood.Maximise(blocks, [.. broad.Model, drift], aliasingRate));
        if (!best.Goodness().Fits || best.Model.OfType<Drift>().Any())
            best = Best(best, WithBroadMode(blocks, [.. plain, drift], aliasingRate));
        return peaks.Count == 0 && alone.Deviance - best.Deviance < MotionCost ? alone : best;
    }

    private static ModelFit WithBroadMode(Blocks blocks, Component[] others, double? aliasingRate)
    {
        const double CornerSpacing = 8;
        Component BesideMassless(Component other) =>
            other is NoiseFloor floor ? floor with { MayBeNegative = aliasingRate is not null } : other;
        ModelFit FitWith(Mode mode) =>
            Likelihood.Maximise(blocks, [mode, .. mode is MasslessMode ? others.Select(BesideMassless) : others], aliasingRate);
        List<ModelFit> fits = [];
        for (double corner = blocks.Frequencies[^1] / 3; fits.Count == 0 || corner > blocks.Frequencies[0]; corner /= CornerSpacing)
            fits.Add(FitWith(new MasslessMode(Math.PI * corner * blocks.DensityNear(corner), corner)));

        var massless = (MasslessMode)Best(fits).Model[0];
        foreach (double quality in (double[])[0.03, 0.2, 1])
            fits.Add(FitWith(new Oscillator(massless.Variance, massless.Corner / quality, quality)));
        return Best(fits);
    }

    private static ModelFit Best(params IEnumerable<ModelFit> fits) => fits.MinBy(Score)!;

    private static double Score(ModelFit fit) => fit.Deviance + fit.Model.Sum(component => component switch
    {
        NoiseFloor => 0,
        Drift => DriftCost,
        MasslessMode => BroadModeCost,
        Oscillator => BroadModeCost + MassCost,
        _ => throw new ArgumentException($"{component} has no cost.", nameof(fit)),
    });

    /// <summary>The lowest density among the blocks that hold most data.</summary>
    private static double LowestLevel(Blocks blocks)
    {
        double enough = Math.Min(16, blocks.Weights.Max());
        return blocks.Densities.Where((_, block) => blocks.Weights[block] >= enough).Min();
    }
}
