using System.Numerics;
using MathNet.Numerics;

namespace Demon.Trap.Exports.Hardware;

/// <summary>
/// The roots of a real polynomial, even if their sizes differ widely. The eigenvalues of a companion matrix are precise only in
/// relation to the largest. So only that one is taken, and it is divided out before the next is sought.
/// </summary>
internal static class PolynomialRoots
{
    /// <summary>The highest power comes first, and its coefficient is not 0. A complex root is followed by its exact conjugate.</summary>
    public static List<Complex> Of(IEnumerable<double> coefficients)
    {
        List<Complex> roots = [];
        for (double[] rest = [.. coefficients]; rest.Length > 1;)
        {
            if (rest[^1] == 0)
            {
                roots.Add(0);
                rest = rest[..^1];
                continue;
            }

            Complex root = Largest(rest);
            bool isReal = root.Imaginary == 0;
            roots.AddRange(isReal ? [root] : [root, Complex.Conjugate(root)]);
            rest = Divided(rest, isReal ? [1, -root.Real] : [1, -2 * root.Real, SquaredSize(root)]);
        }

        return roots;
    }

    public static double SquaredSize(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    /// <summary>The variable is first scaled by a power of two, so that the largest root is near 1.</summary>
    private static Complex Largest(double[] terms)
    {
        int scale = Enumerable.Range(1, terms.Length - 1).Where(k => terms[k] != 0).Max(k => Math.ILogB(terms[k] / terms[0]) / k);
        IEnumerable<double> scaled = terms.Select((term, k) => Math.ScaleB(term / terms[0], -k * scale));
        return new Polynomial(scaled.Reverse()).Roots().MaxBy(SquaredSize) * Math.ScaleB(1, scale);
    }

    /// <summary>Dividing from the constant term upwards keeps the smaller roots as they are.</summary>
    private static double[] Divided(double[] terms, double[] factor)
    {
        double[] rest = [.. terms];
        double[] quotient = new double[terms.Length - factor.Length + 1];
        for (int k = quotient.Length - 1; k >= 0; k--)
        {
            quotient[k] = rest[k + factor.Length - 1] / factor[^1];
            for (int j = 0; j < factor.Length; j++) rest[k + j] -= quotient[k] * factor[j];
        }

        return quotient;
    }
}
