using System.Numerics;

namespace Demon.Testing;

/// <summary>
/// A thermal oscillator of unit variance, sampled exactly and read with white noise. It shares no code with the product: a step is the
/// closed form of the free motion, plus the kick that keeps the equilibrium.
/// </summary>
/// <param name="Frequency">f₀, in Hz.</param>
/// <param name="Quality">Q, other than exactly ½.</param>
/// <param name="Rate">Samples in a second.</param>
/// <param name="Noise">The standard deviation of a reading.</param>
internal sealed record ThermalTrace(double Frequency, double Quality, double Rate, double Noise)
{
    /// <summary>One-sided, per √Hz.</summary>
    public double NoiseDensity => Noise * Math.Sqrt(2 / Rate);

    /// <summary>Without end.</summary>
    public IEnumerable<double> Samples(int seed)
    {
        double step = Math.Tau * Frequency / Rate;
        double damping = 1 / (2 * Quality);
        Complex root = Complex.Sqrt(damping * damping - 1);
        Complex slow = Complex.Exp((root - damping) * step);
        Complex fast = Complex.Exp((-root - damping) * step);
        double even = ((slow + fast) / 2).Real;
        double odd = ((slow - fast) / (2 * root)).Real;
        double xFromX = even + damping * odd;
        double vFromV = even - damping * odd;

        // The Cholesky factor of I − A Aᵀ.
        double kickX = Math.Sqrt(1 - xFromX * xFromX - odd * odd);
        double kickShared = odd * (xFromX - vFromV) / kickX;
        double kickV = Math.Sqrt(Math.Max(0, 1 - odd * odd - vFromV * vFromV - kickShared * kickShared));

        var random = new SplitMix((ulong)seed);
        (double x, double v) = NormalPair(random);
        while (true)
        {
            (double firstNoise, double secondNoise) = NormalPair(random);
            yield return x + Noise * firstNoise;
            Advance();
            yield return x + Noise * secondNoise;
            Advance();
        }

        void Advance()
        {
            (double first, double second) = NormalPair(random);
            (x, v) = (xFromX * x + odd * v + kickX * first, vFromV * v - odd * x + kickShared * first + kickV * second);
        }
    }

    /// <summary>Marsaglia's polar method.</summary>
    private static (double, double) NormalPair(SplitMix random)
    {
        while (true)
        {
            double across = 2 * random.NextDouble() - 1;
            double up = 2 * random.NextDouble() - 1;
            double square = across * across + up * up;
            if (square is 0 or >= 1) continue;
            double factor = Math.Sqrt(-2 * Math.Log(square) / square);
            return (across * factor, up * factor);
        }
    }

    /// <summary>SplitMix64. A seeded <see cref="Random"/> has correlations that bias a fit to a long trace.</summary>
    private sealed class SplitMix(ulong state)
    {
        public double NextDouble()
        {
            state += 0x9E3779B97F4A7C15;
            ulong bits = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
            return Math.ScaleB((bits ^ (bits >> 31)) >> 11, -53);
        }
    }
}
