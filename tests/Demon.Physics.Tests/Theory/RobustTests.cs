using CsCheck;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Robust;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;

namespace Demon.Physics.Tests.Theory;

public sealed class RobustTests
{
    private static readonly FilterShape TwoSections = new([Input.X], 2);

    private static readonly Gen<TrialFilter> WeakFilters =
        Gen.Int[-100, 100].Array[9].Select(numbers => new TrialFilter(0.002, [.. numbers.Select(number => number / 50.0)]).Times(0.01));

    [Fact]
    public void The_integral_over_frequency_is_the_power_of_the_exact_theory() => Gen.Select(Plants.Any, WeakFilters).Check(30, sample =>
    {
        (Apparatus apparatus, TrialFilter filter) = sample;
        var design = new DesignCase(apparatus, Sensor.Position);
        LinearSteadyState? exact = LinearTheory.Solve(apparatus, new Protocol(TwoSections, filter.Parameters(TwoSections)));
        Assert.Equal(exact is not null, double.IsFinite(design.Merit(filter, atStake: 1)));
        if (exact is not null) Assert.Equal(exact.Power, design.Power, 1e-4 + 0.01 * Math.Abs(exact.Power));
    });

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(0.5)]
    public void The_gradient_is_that_of_the_merit(double travel)
    {
        // This filter comes near enough to the edge of stability to pay for its margin.
        var design = new DesignCase(new Apparatus { Delay = 0.5, PositionNoise = 0.1, Travel = travel }, Sensor.Position);
        var filter = new TrialFilter(0.002, [0.02, 0.9, -0.3, -1, 0.1, -0.03, 0.05, 0.5, -1]);
        double[] gradient = new double[filter.Variables.Length];
        Assert.InRange(design.Merit(filter, atStake: 1), -10, design.Power - 0.01);
        design.AddGradient(filter, atStake: 1, share: 1, gradient);
        for (int i = 0; i < gradient.Length; i++)
        {
            double At(double step) => design.Merit(filter.With([.. filter.Variables.Select((v, j) => j == i ? v + step : v)]), 1);
            Assert.Equal((At(1e-4) - At(-1e-4)) / 2e-4, gradient[i], 2e-3 * (1 + Math.Abs(gradient[i])));
        }
    }

    [Fact]
    public void No_apparatus_inside_the_box_is_worse_for_a_design_than_its_worst_case() => Plants.Any.Check(3, drawn =>
    {
        Apparatus apparatus = drawn with { Gain = -2, Modes = new ModeList([.. drawn.Modes.Items.Select(m => m with { Drive = null })]) };
        var protocol = new Protocol(TwoSections, RobustDesign.Parameters(apparatus, Tolerance.Usual, TwoSections));
        double worst = WorstCase.Of(apparatus, Tolerance.Usual, protocol).Power!.Value;
        Assert.InRange(worst / Ceiling.Of(apparatus, protocol), 0.3, 1);

        var box = new ToleranceBox(apparatus, Tolerance.Usual);
        Gen.Int[-130, 130].Select(step => Math.Clamp(step / 100.0, -1, 1)).Array[box.Dimension]
            .Check(100, point => Assert.InRange(LinearTheory.Solve(box.At(point), protocol)!.Power, 0.995 * worst, 1e3));
    });

    [Fact]
    public void An_instability_between_stable_corners_is_found()
    {
        // Damping works a whole period later too, but not half a period later.
        var apparatus = new Apparatus { Interval = Math.Tau / 100 };
        var damping = Protocol.Linear(["v"], [-0.3]);
        Assert.True(LinearTheory.IsStable(apparatus with { Delay = 0 }, damping));
        Assert.True(LinearTheory.IsStable(apparatus with { Delay = 19.5 }, damping));
        Assert.True(LinearTheory.IsStable(apparatus with { Delay = 9.5 }, damping));
        Assert.False(WorstCase.Of(apparatus with { Delay = 9.5 }, Tolerance.None with { Delay = 10 }, damping).IsStable);
    }

    [Fact]
    public void A_loop_is_stable_just_inside_its_margins_and_not_just_outside() => Plants.Any.Check(8, apparatus =>
    {
        var shape = KalmanShape.For([Input.X], apparatus);
        var kalman = new Protocol(shape, shape.BestGains(travel: 3));
        Margins margins = Margins.Of(apparatus, kalman)!;
        bool Grows(Apparatus at) => LinearTheory.Solve(at, kalman) is null;
        Assert.False(Grows(apparatus with { Gain = 0.999 * margins.GreatestGain }));
        Assert.True(Grows(apparatus with { Gain = 1.001 * margins.GreatestGain }));
        Assert.False(Grows(apparatus with { Delay = Math.Min(Apparatus.MaxDelay, 0.999 * margins.GreatestDelay) }));
        if (double.IsFinite(margins.GreatestDelay)) Assert.True(Grows(apparatus with { Delay = 1.001 * margins.GreatestDelay }));
    });

    [Fact]
    public void The_margin_of_a_softened_spring_is_where_its_stiffness_vanishes() =>
        Assert.Equal(4, Margins.Of(new Apparatus(), Protocol.Linear(["x"], [0.25]))!.GreatestGain, 1e-4);
}
