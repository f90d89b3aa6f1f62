using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;
using MathNet.Numerics;

namespace Demon.Physics.Tests.Kernel;

public sealed class GaussiansTests
{
    private const int Lanes = Ensemble.Lanes, Rows = 1 << 18;
    private static readonly float[] Sample = Draw(key: 1, Rows);

    [Fact]
    public void It_is_Box_Muller_on_xoshiro()
    {
        for (int lane = 0; lane < Lanes; lane++)
        {
            var twin = new ScalarGaussians(1, lane);
            for (int row = 0; row < 2000; row += 2)
            {
                (double a, double b) = twin.Pair();
                Assert.Equal(a, Sample[row * Lanes + lane], 4e-6);
                Assert.Equal(b, Sample[(row + 1) * Lanes + lane], 4e-6);
            }
        }
    }

    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(2, 1, 2)]
    [InlineData(3, 0, 15)]
    [InlineData(4, 3, 96)]
    [InlineData(6, 15, 10170)]
    public void Its_moments_are_a_normals(int order, double expected, double variance) =>
        Assert.Equal(expected, Sample.Average(z => Math.Pow(z, order)), 4 * Math.Sqrt(variance / Sample.Length));

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(4.5)]
    public void Both_tails_have_their_weight(double beyond)
    {
        double expected = Sample.Length * SpecialFunctions.Erfc(beyond / Math.Sqrt(2)) / 2;
        Assert.Equal(expected, Sample.Count(z => z > beyond), 4 * Math.Sqrt(expected));
        Assert.Equal(expected, Sample.Count(z => z < -beyond), 4 * Math.Sqrt(expected));
    }

    [Fact]
    public void No_two_lanes_are_correlated()
    {
        const int Used = 1 << 14;
        double chiSquare = 0, pairs = Lanes * (Lanes - 1) / 2;
        for (int a = 0; a < Lanes; a++)
        {
            for (int b = 0; b < a; b++)
            {
                double z =
                    Enumerable.Range(0, Used).Sum(row => (double)Sample[row * Lanes + a] * Sample[row * Lanes + b]) / Math.Sqrt(Used);
                Assert.InRange(z, -5, 5);
                chiSquare += z * z;
            }
        }

        Assert.Equal(pairs, chiSquare, 4 * Math.Sqrt(2 * pairs));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(Lanes)]
    [InlineData(2 * Lanes)]
    public void Neighbours_in_lane_and_in_time_are_independent_in_sign_and_in_size(int offset) =>
        AssertIndependent(Sample, Sample.AsSpan(offset));

    [Fact]
    public void Neighbouring_keys_are_independent() => AssertIndependent(Sample, Draw(key: 2, Rows / 16));

    private static void AssertIndependent(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        double product = 0, sizes = 0;
        for (int i = 0; i < b.Length; i++)
        {
            product += a[i] * b[i];
            sizes += (a[i] * a[i] - 1) * (b[i] * b[i] - 1) / 2;
        }

        Assert.Equal(0, product / Math.Sqrt(b.Length), 4.0);
        Assert.Equal(0, sizes / Math.Sqrt(b.Length), 4.0);
    }

    private static unsafe float[] Draw(ulong key, int rows)
    {
        using var arena = new Arena();
        float[] numbers = new float[rows * Lanes];
        fixed (float* first = numbers) new Gaussians<Simd128<float>>(arena, key).Fill(first, rows / 2);
        return numbers;
    }
}
