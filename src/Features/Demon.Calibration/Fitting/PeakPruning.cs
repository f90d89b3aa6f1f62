namespace Demon.Calibration.Fitting;

/// <summary>Drops each peak of a model without which the rest fits almost as well, beginning with the weakest.</summary>
internal static class PeakPruning
{
    /// <summary>The deviance that a peak must gain. Noise can raise one at any bin, so the number of bins adds to this.</summary>
    private const double PeakCost = 15;

    /// <summary>So many components at the model's start are never dropped, and neither is its last mode.</summary>
    public static ModelFit Of(ModelFit fit, int spared = 0)
    {
        double cost = PeakCost + 2 * Math.Log(fit.Blocks.Spectrum.Count);
        int needed = 0;
        while (fit.Model.OfType<Mode>().Count() > 1 && PeaksOf(fit, spared).ElementAtOrDefault(needed) is { } peak)
        {
            Component[] rest = [.. fit.Model.Where(component => !ReferenceEquals(component, peak))];
            ModelFit without = Likelihood.Maximise(fit.Blocks, rest, fit.AliasingRate);
            if (without.Deviance < fit.Deviance + cost) fit = without;
            else needed++;
        }

        return fit;
    }

    private static IEnumerable<Mode> PeaksOf(ModelFit fit, int spared) =>
        fit.Model.Skip(spared).OfType<Mode>().Where(mode => !mode.IsBroad && !mode.IsFixed).OrderBy(mode => mode.Variance);
}
