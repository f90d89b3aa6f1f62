namespace Demon.Physics.Calibration;

/// <summary>Everything in a spectrum: its lines, and the simplest model of the rest.</summary>
/// <param name="Fit">Of the spectrum without its lines.</param>
/// <param name="Lines">What the fit leaves out.</param>
/// <param name="MinorPeaks">Peaks beyond the number that a model may have.</param>
internal sealed record Survey(ModelFit Fit, IReadOnlyList<Line> Lines, IReadOnlyList<Oscillator> MinorPeaks)
{
    /// <summary>The deviance that a background must gain to enter the model. Chance gains it less than once in a thousand fits.</summary>
    public const double DriftCost = 16;

    /// <summary>A little less, so that a corner below the resolution is taken for a record too short, and not for drift.</summary>
    private const double BroadModeCost = 15;

    private const double MassCost = 6;
    private const double OtherAliasingCost = 12;

    /// <summary>The deviance that a spectrum without peaks must gain over white noise, to be said to show any motion.</summary>
    private const double MotionCost = 35;

    private const int MostPeaks = 8;

    public static Survey Of(Spectrum spectrum)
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

        // The blocks so far followed rough guesses of the peaks.
        fit = Likelihood.Maximise(new Blocks(fit.Blocks.Spectrum, fit.Model), fit.Model, fit.AliasingRate);
        List<Line> hidden = LineFinder.Beyond(fit);
        if (hidden.Count > 0)
            fit = Likelihood.Maximise(new Blocks(WithoutLines(fit.Blocks.Spectrum, hidden), fit.Model), fit.Model, fit.AliasingRate);
        return new Survey(fit, [.. lines, .. hidden], [.. peaks.Skip(MostPeaks)]);
    }

    private static Spectrum WithoutLines(Spectrum spectrum, List<Line> lines)
    {
        Spectrum rest = spectrum.Without([.. lines.Select(line => line.Extent)]);
        return rest.Count >= Spectrum.MinBins ? rest : spectrum;
    }

    /// <summary>
    /// Samples are taken to be instantaneous, so that they alias, unless the data show a filter. A spectrum of unknown rate is taken not to
    /// alias, unless the data show that it ends at half the rate.
    /// </summary>
    private static ModelFit BestModel(Spectrum spectrum, IReadOnlyList<Component> peaks)
    {
        var blocks = new Blocks(spectrum, peaks);
        double lastStep = spectrum.ResolutionAt(spectrum.Extent.To);
        double? otherRate = spectrum.Rate is null ? 2 * (spectrum.Extent.To + lastStep) : null;
        ModelFit usual = BestBackground(blocks, peaks, spectrum.Rate);
        ModelFit other = BestBackground(blocks, peaks, otherRate);
        return Score(other) + OtherAliasingCost < Score(usual) ? other : usual;
    }

    /// <summary>Tries the peaks alone, with drift, with a mode too broad to make a peak, and with both.</summary>
    private static ModelFit BestBackground(Blocks blocks, IReadOnlyList<Component> peaks, double? aliasingRate)
    {
        Component[] plain = [.. peaks, new NoiseFloor(LowestLevel(blocks) / 2)];
        double lowest = 2 * blocks.Frequencies[0];
        var drift = new Drift(lowest, blocks.DensityNear(lowest) / 2, 1.5);
        ModelFit alone = Likelihood.Maximise(blocks, plain, aliasingRate);
        ModelFit best = Best(alone, Likelihood.Maximise(blocks, [.. plain, drift], aliasingRate));
        if (peaks.Count > 0 && best.Goodness().Fits) return best;

        ModelFit broad = WithBroadMode(blocks, plain, aliasingRate);
        best = Best(best, broad, Likelihood.Maximise(blocks, [.. broad.Model, drift], aliasingRate));
        if (!best.Goodness().Fits || best.Model.OfType<Drift>().Any()) best = Best(best, WithBroadMode(blocks, [.. plain, drift], aliasingRate));
        return peaks.Count == 0 && alone.Deviance - best.Deviance < MotionCost ? alone : best;
    }

    private static ModelFit WithBroadMode(Blocks blocks, Component[] others, double? aliasingRate)
    {
        const double CornerSpacing = 8;
        ModelFit FitWith(Mode mode) => Likelihood.Maximise(blocks, [mode, .. others], aliasingRate);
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
