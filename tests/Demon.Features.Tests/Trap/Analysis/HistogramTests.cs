using CsCheck;
using Demon.Trap.Analysis;

namespace Demon.Features.Tests.Trap.Analysis;

public sealed class HistogramTests
{
    [Fact]
    public void It_counts_like_a_list_whatever_the_sizes_and_their_order()
    {
        Gen<double> values = Gen.Select(Gen.Double[-1, 1], Gen.Int[-12, 12], (mantissa, power) => mantissa * Math.Pow(10, power));
        Gen.Select(values.Array[1, 60], Gen.Int[-2100, 2100], Gen.Int[0, 2100]).Check(300, drawn =>
        {
            (double[] sample, int first, int bins) = drawn;
            var histogram = new Histogram();
            foreach (double value in sample) histogram.Add(value);
            double from = first * histogram.Width, to = (first + bins) * histogram.Width;
            Assert.Equal(sample.Count(value => value != 0 && value >= from && value < to), histogram.Between(from, to));
        });
    }

    [Fact]
    public void Zeros_and_overflows_are_counted_but_lie_in_no_bin()
    {
        var histogram = new Histogram();
        foreach (double value in (double[])[0, 0, 1, -4, double.NaN, double.NegativeInfinity]) histogram.Add(value);
        Assert.Equal((6, 2, 2, 4), (histogram.Count, histogram.Zeros, histogram.Between(-1e9, 1e9), histogram.Reach));
    }

    [Fact]
    public void A_density_has_the_height_and_reach_of_its_sample()
    {
        Histogram[] groups = [new(), new()];
        for (int i = 0; i < 200_000; i++) groups[i % 2].Add(-3 + 6 * (i + 0.5) / 200_000);
        var uniform = new Distribution(groups);
        Assert.Equal(2.7, uniform.Reach(0.1), 0.01);
        Assert.All(uniform.Density(2, 10), bin => Assert.Equal(1.0 / 6, bin.Density.Value, 1e-3));
    }
}
