using Demon.Physics.Formulas;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>
/// A limit of travel as a linear element. A Gaussian signal that is cut off at ±1 comes out as Gain times the signal, which has the
/// variance Passed, plus an uncorrelated rest of the variance Distortion.
/// </summary>
internal readonly record struct Clipping(double Gain, double Passed, double Distortion)
{
    /// <summary>From a limit of so many standard deviations on, nothing is cut off.</summary>
    public const double FarLimit = 6;

    /// <param name="limit">In standard deviations of the signal.</param>
    public static Clipping At(double limit)
    {
        // The share within the limit is 2 φ(x) (x + x³/3 + x⁵/15 + …).
        double sum = 0;
        double term = limit;
        for (int k = 3; term > 1e-17 * sum; k += 2)
        {
            sum += term;
            term *= limit * limit / k;
        }

        double density = Math.Sqrt(2 / Math.PI) * PortableMath.Exp(-limit * limit / 2);
        double within = density * sum;
        double variance = 1 / (limit * limit);
        double meanSquare = variance * (within - limit * density) + 1 - within;
        return new Clipping(within, within * within * variance, meanSquare - within * within * variance);
    }
}
