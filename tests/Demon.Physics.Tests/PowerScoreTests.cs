using CsCheck;
using Demon.Physics.Harmonic.Statistics;

namespace Demon.Physics.Tests;

public sealed class PowerScoreTests
{
    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e-4)]
    public void At_the_excursion_a_small_power_loses_a_hundredth_of_itself(double power) =>
        Assert.Equal(0.99, PowerScore.Of(power, meanSquareX: 9, excursion: 3) / power, 2e-4);

    [Fact]
    public void At_the_excursion_a_power_near_1_loses_a_hundredth_of_its_shortfall() =>
        Assert.Equal(1.01e-6, 1 - PowerScore.Of(1 - 1e-6, meanSquareX: 9, excursion: 3), 1e-11);

    [Fact]
    public void More_power_and_less_wandering_always_score_higher() =>
        Gen.Select(Gen.Double[-2, 0.99], Gen.Double[0, 1e4]).Check(300, sample =>
        {
            (double power, double meanSquareX) = sample;
            double score = PowerScore.Of(power, meanSquareX, excursion: 3);
            Assert.True(PowerScore.Of(power + 0.01, meanSquareX, excursion: 3) > score);
            Assert.True(PowerScore.Of(power, meanSquareX + 1, excursion: 3) <= score);
            Assert.Equal(Math.Sign(power), Math.Sign(score));
        });
}
