using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace Demon.Trap.Analysis;

/// <summary>
/// Tests sampled work against a law. Successive events are correlated, which would mislead χ². Lanes are independent, so this is
/// Hotelling's T² test on each lane's share of events in classes of equal probability.
/// </summary>
internal static class LawTest
{
    public const int Classes = 16;

    /// <summary>A p-value under this refutes a law.</summary>
    public const double Level = 1e-3;

    /// <summary>Fewer events than this in a class of one lane are too far from Gaussian for the test.</summary>
    private const int LeastCount = 20;

    /// <summary>The chance of a misfit at least as large if the law is true, or null if the sample is too small to tell.</summary>
    public static double? PValue(Distribution sample, VarianceGamma law)
    {
        double[] edges = [double.NegativeInfinity, .. Enumerable.Range(1, Classes - 1)
            .Select(i => sample.Snap(Quantile(law, (double)i / Classes))).Distinct()];
        int lanes = sample.Groups;
        int free = edges.Length - 1;
        if (sample.Count < (long)LeastCount * Classes * lanes) return null;

        // The last class is left out, since the shares sum to one.
        var misfit = Matrix<double>.Build.DenseOfColumnArrays(edges.Zip(edges.Skip(1), (from, to) =>
        {
            double expected = law.Probability(from, to);
            return Array.ConvertAll(sample.Shares(from, to), share => share - expected);
        }));
        Vector<double> mean = misfit.ColumnSums() / lanes;
        Matrix<double> centred = misfit.MapIndexed((_, column, value) => value - mean[column]);
        double t2 = lanes * (lanes - 1) * mean.DotProduct(centred.TransposeThisAndMultiply(centred).Solve(mean));

        // A class that stays empty in every lane makes the covariance singular, and refutes the law.
        if (!(t2 >= 0 && double.IsFinite(t2))) return 0;
        return SpecialFunctions.BetaRegularized((lanes - free) / 2.0, free / 2.0, 1 / (1 + t2 / (lanes - 1)));
    }

    /// <summary>
    /// Kolmogorov's distance: the largest gap between the sample's cumulative distribution and the law's, at 199 of its quantiles.
    /// </summary>
    public static double Distance(Distribution sample, VarianceGamma law) => Enumerable.Range(1, 199)
        .Select(i => sample.Snap(Quantile(law, i / 200.0)))
        .Max(edge => Math.Abs(sample.Shares(double.NegativeInfinity, edge).Average() - law.Probability(double.NegativeInfinity, edge)));

    private static double Quantile(VarianceGamma law, double probability) =>
        law.Scale * Bisection.FindRoot(u => law.Probability(double.NegativeInfinity, u * law.Scale) - probability, -20, 20, 1e-6);
}
