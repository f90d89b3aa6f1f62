using System.Runtime.CompilerServices;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Optimisers;

/// <summary>Standard normal numbers by Marsaglia's polar method, the same to the bit on every machine.</summary>
internal sealed class NormalStream(ulong key)
{
    private ulong counter = key;
    private double spare = double.NaN;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Next()
    {
        if (!double.IsNaN(spare))
        {
            double result = spare;
            spare = double.NaN;
            return result;
        }

        while (true)
        {
            ulong bits = NoiseKey.Mix(counter += 0x9E3779B97F4A7C15);
            double a = ((int)bits + 0.5) / (1L << 31);
            double b = ((int)(bits >> 32) + 0.5) / (1L << 31);
            double square = a * a + b * b;
            if (square >= 1) continue;
            double factor = Math.Sqrt(-2 * Arithmetic.Log(square) / square);
            spare = b * factor;
            return a * factor;
        }
    }
}
