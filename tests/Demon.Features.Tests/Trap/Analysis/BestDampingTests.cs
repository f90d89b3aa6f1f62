using Demon.Physics;
using Demon.Trap.Analysis;

namespace Demon.Features.Tests.Trap.Analysis;

public sealed class BestDampingTests
{
    [Theory]
    [InlineData(0.002, 63.4, 0.99685)]
    [InlineData(0.02, 6.28, 0.96881)]
    [InlineData(0.2, 0.368, 0.48879)]
    [InlineData(0.3, 0.008, 0.00177)]
    [InlineData(0.5, -0.547, 0.31030)]
    [InlineData(5, -0.015, 0.00004)]
    public void It_finds_the_gain_and_power_of_an_independent_calculation(double interval, double gain, double power)
    {
        var best = BestDamping.For(new Apparatus { Interval = interval });
        Assert.Equal(gain, best.Gain, 5e-4 + 1.5e-3 * Math.Abs(gain));
        Assert.Equal(power, best.Power, 5e-6);
    }
}
