using Demon.Trap;

namespace Demon.Features.Tests.Experiments.Runs;

public sealed class ResultTests
{
    [Theory]
    [InlineData(0.48, 1e-2, 0.96, 5, 50f)]
    [InlineData(0.99997, 4e-8, 0.99997, 8, 100f)]
    [InlineData(-0.1, 1e-3, 0.96, 5, null)]
    [InlineData(2e-5, 9e-5, 4e-18, 5, null)]
    [InlineData(null, null, 0.96, 5, null)]
    public void The_ceiling_is_compared_with_the_power_as_far_as_the_error_allows(
        double? power, double? error, double ceiling, int digits, float? percent)
    {
        var result = new PowerResult { Power = power, PowerError = error, Ceiling = ceiling };
        Assert.Equal((digits, percent), (result.Digits(), (float?)result.PercentOfCeiling()));
    }
}
