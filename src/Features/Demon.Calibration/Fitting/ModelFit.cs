using MathNet.Numerics.Distributions;

namespace Demon.Calibration.Fitting;

/// <summary>
/// Some neighbouring blocks: the ratio of their density to a model's, and their number of independent periodogram values.
/// </summary>
internal readonly record struct Residual(double Frequency, double Ratio, double Weight)
{
    /// <summary>Twice the log-likelihood that the model loses here. For a right model it is χ² with one degree of freedom.</summary>
    public double Deviance => 2 * Weight * (Ratio - 1 - Math.Log(Ratio));

    /// <summary>The departure from the model, in standard errors.</summary>
    public double Errors => Math.CopySign(Math.Sqrt(Math.Max(Deviance, 0)), Ratio - 1);
}

/// <summary>
/// A model at its greatest likelihood. The components keep the order in which they were given. The aliasing rate is null unless the model
/// folds higher frequencies back. The deviance is −2 ln(likelihood), but for a constant of the blocks.
/// </summary>
internal sealed record ModelFit(Blocks Blocks, IReadOnlyList<Component> Model, double? AliasingRate, double Deviance)
{
    private const double FalseAlarm = 1e-4;

    /// <summary>The detector's low-pass, if the model fits one.</summary>
    public DetectorFilter? Filter => Model.OfType<DetectorFilter>().FirstOrDefault();

    /// <summary>The place of a free component's first parameter among those of the model.</summary>
    public int FirstParameterOf(Component component) =>
        Model.TakeWhile(other => !ReferenceEquals(other, component)).Sum(other => other.IsFixed ? 0 : other.Parameters(Blocks).Length);

    public double[] Expected() => Blocks.Expected(Model, Blocks.Grid(AliasingRate));

    /// <summary>Each bin's density over the model's in its block.</summary>
    public double[] Ratios()
    {
        double[] expected = Expected();
        double[] ratios = Blocks.Spectrum.Densities.ToArray();
        for (int block = 0; block < Blocks.Count; block++)
        {
            for (int bin = Blocks.Starts[block]; bin < Blocks.Starts[block + 1]; bin++) ratios[bin] /= expected[block];
        }

        return ratios;
    }

    /// <summary>Each group is so large that its scatter is nearly normal, and independent of its neighbours'.</summary>
    public List<Residual> Residuals()
    {
        const double LeastWeight = 16;
        const int LeastBins = 4;
        const int LeastBlocks = 2;
        double[] expected = Expected();
        List<Residual> residuals = [];
        for (int first = 0, end = 1; end <= Blocks.Count; end++)
        {
            int bins = Blocks.Starts[end] - Blocks.Starts[first];
            double weight = bins * Blocks.Spectrum.Weight;
            if (end < Blocks.Count && (weight < LeastWeight || bins < LeastBins || end - first < LeastBlocks)) continue;
            IEnumerable<int> group = Enumerable.Range(first, end - first);
            double frequency = group.Sum(block => Blocks.Weights[block] * Blocks.Frequencies[block]) / weight;
            double ratio = group.Sum(block => Blocks.Weights[block] * Blocks.Densities[block] / expected[block]) / weight;
            residuals.Add(new Residual(frequency, ratio, weight));
            first = end;
        }

        return residuals;
    }

    /// <summary>χ² for each degree of freedom, and whether chance explains it.</summary>
    public (double ReducedChiSquared, bool Fits) Goodness()
    {
        List<Residual> residuals = Residuals();
        int parameters = Model.Where(component => !component.IsFixed).Sum(component => component.Parameters(Blocks).Length);
        int freedom = Math.Max(1, residuals.Count - parameters);
        double chiSquared = residuals.Sum(residual => residual.Deviance);
        double reduced = chiSquared / freedom;

        // The weight of an instrument's spectrum is itself an estimate.
        double allowance = Blocks.Spectrum.SegmentDuration is null ? 1.25 : 1;
        return (reduced, double.IsFinite(chiSquared) && ChiSquared.CDF(freedom, Math.Max(chiSquared, 0) / allowance) < 1 - FalseAlarm);
    }
}
