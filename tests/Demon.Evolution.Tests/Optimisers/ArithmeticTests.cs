using CsCheck;
using Demon.Evolution.Optimisers;

namespace Demon.Evolution.Tests.Optimisers;

public sealed class ArithmeticTests
{
    [Fact]
    public void Exp_and_Log_agree_with_the_platforms() => Gen.Double[-50, 50].Check(
        2000,
        x =>
        {
            Assert.Equal(1, Arithmetic.Exp(x) / Math.Exp(x), 2e-14);
            Assert.Equal(x, Arithmetic.Log(Math.Exp(x)), 2e-14);
        });

    [Fact]
    public void Mutations_are_standard_normal()
    {
        var stream = new NormalStream(1);
        double[] sample = [.. Enumerable.Range(0, 1_000_000).Select(_ => stream.Next())];
        Assert.Equal(0, sample.Average(), 0.004);
        Assert.Equal(1, sample.Average(z => z * z), 0.006);
        Assert.Equal(3, sample.Average(z => z * z * z * z), 0.04);
    }

    [Fact]
    public void Ties_keep_their_order_and_what_is_not_finite_ranks_last()
    {
        var ranking = Ranking.Of([double.NaN, 1, double.PositiveInfinity, 2, 1, double.NegativeInfinity, -5]);
        Assert.Equal([3, 1, 4, 6, 0, 2, 5], ranking.Order);
        Assert.Equal(4, ranking.Finite);
    }
}
