using Demon.Physics;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Harmonic.Theory.Travel;
using Demon.Physics.Protocols;
using Demon.Trap.Analysis;

namespace Demon.Features.Tests.Trap.Analysis;

/// <summary>The optima that a result is compared with.</summary>
public sealed class OptimumTests
{
    /// <summary>The values are from an independent value iteration, good to 5e-4.</summary>
    [Theory]
    [InlineData(0.1, 0.5213)]
    [InlineData(0.3, 0.8360)]
    [InlineData(1, 0.9560)]
    public void The_travel_ceiling_has_the_known_values(double travel, double expected)
    {
        TravelCeiling ceiling = TravelCeiling.Of(new Apparatus { Travel = travel })!;
        Assert.Equal(expected, ceiling.Power!.Value, 5e-4);
        Assert.True(ceiling.UpperBound > expected);
    }

    /// <summary>A trap that jumps to ±T against a thermal velocity does work at the rate T ⟨|v|⟩ = T √(2/π).</summary>
    [Fact]
    public void A_very_short_travel_gives_the_power_of_a_weak_brake()
    {
        const double Travel = 1e-3;
        var apparatus = new Apparatus { Quality = 1, Interval = 0.05, Travel = Travel };
        double brake = Travel * Math.Sqrt(2 / Math.PI) * apparatus.Quality;
        Assert.InRange(TravelCeiling.Of(apparatus)!.Power!.Value / brake, 0.96, 1);
    }

    [Fact]
    public void A_wide_travel_costs_nothing_and_an_unlimited_one_has_no_ceiling()
    {
        Assert.Equal(0.96924, TravelCeiling.Of(new Apparatus { Travel = 100 })!.Power!.Value, 1e-5);
        Assert.Null(TravelCeiling.Of(new Apparatus()));
    }

    [Fact]
    public void A_motion_too_slow_for_the_grid_leaves_only_the_bound()
    {
        TravelCeiling ceiling = TravelCeiling.Of(new Apparatus { Quality = 1e5, Interval = 1e-6, Travel = 1e-5 })!;
        Assert.Null(ceiling.Power);
        Assert.InRange(ceiling.UpperBound, 0.5, 0.7);
        Assert.Null(TravelCeiling.Of(new Apparatus { Quality = 1e8, Interval = 1e-13, Travel = 1e-9 })!.Power);
    }

    [Theory]
    [InlineData("x,trap", 0.8267)]
    [InlineData("x,x[-1],trap", 0.95835)]
    [InlineData("x,v", 0.96924)]
    public void The_best_linear_protocols_have_the_known_powers(string inputs, double expected)
    {
        BestLinear best = BestLinear.Find(new Apparatus(), [.. inputs.Split(',').Select(Input.Parse)], (power, _, _) => power)!;
        Assert.True(best.Converged);
        Assert.Equal(expected, best.Steady.Power, 1e-4);
    }

    [Theory]
    [InlineData(10, 0.02, 3.5)]
    [InlineData(10, 0.4, 0.3)]
    [InlineData(0.01, 5, 0)]
    public void The_climb_agrees_with_a_scan_of_one_gain(double quality, double interval, double delay)
    {
        var apparatus = new Apparatus { Quality = quality, Interval = interval, Delay = delay, VelocityNoise = 0.1 };
        double scanned = BestDamping.For(apparatus).Power;
        Assert.Equal(scanned, BestLinear.Find(apparatus, [Input.V], (power, _, _) => power)!.Steady.Power, 1e-4 * scanned);
    }
}
