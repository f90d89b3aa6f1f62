using System.Numerics;
using System.Runtime.CompilerServices;

namespace Demon.Evolution.Optimisers;

/// <summary>
/// Arithmetic that gives the same bits on every machine. A platform's own exp and log differ in the last place, and a run must be able
/// to resume anywhere.
/// </summary>
internal static class Arithmetic
{
    private const double Ln2 = 0.6931471805599453;

    /// <summary>The logarithm of a positive normal number, to a few parts in 1e16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Log(double x)
    {
        // x = 2^e m with m in [√½, √2), and ln m = 2 artanh((m − 1)/(m + 1)).
        long bits = BitConverter.DoubleToInt64Bits(x);
        long exponent = (bits - 0x3FE6A09E667F3BCD) >> 52;
        double m = BitConverter.Int64BitsToDouble(bits - (exponent << 52));
        double r = (m - 1) / (m + 1);
        double s = r * r;
        double t = s * s;
        double even = 1 + t * (1.0 / 5 + t * (1.0 / 9 + t * (1.0 / 13 + t * (1.0 / 17))));
        double odd = 1.0 / 3 + t * (1.0 / 7 + t * (1.0 / 11 + t * (1.0 / 15 + t * (1.0 / 19))));
        return exponent * Ln2 + 2 * r * (even + s * odd);
    }

    /// <summary>The exponential, to about 1e-15 times the larger of 1 and |x|.</summary>
    public static double Exp(double x)
    {
        double exponent = Math.Round(x / Ln2);
        double rest = x - exponent * Ln2;
        double sum = 1;
        for (int k = 14; k >= 1; k--) sum = 1 + sum * rest / k;
        return Math.ScaleB(sum, (int)exponent);
    }

    /// <summary>The number that lies this share of the way from one positive number to another, on a logarithmic scale.</summary>
    public static double Between(double least, double most, double share) => least * Exp(share * Log(most / least));

    /// <summary>The nearest whole number. It is never −0, which would be another genome than 0.</summary>
    public static double Whole(double x) => Math.Round(x) + 0.0;

    /// <summary>The sum of squares, added from first to last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SquaredLength(ReadOnlySpan<double> vector)
    {
        double sum = 0;
        foreach (double element in vector) sum += element * element;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> vector, double factor)
    {
        foreach (ref double element in vector) element *= factor;
    }

    /// <summary>sum += factor × term, element by element, so the vector width does not show.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> term)
    {
        int i = 0;
        for (; i <= sum.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(sum[i..]) + factor * new Vector<double>(term[i..])).CopyTo(sum[i..]);
        }

        for (; i < sum.Length; i++) sum[i] += factor * term[i];
    }
}
