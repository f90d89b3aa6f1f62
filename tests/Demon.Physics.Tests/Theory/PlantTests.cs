using CsCheck;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;

namespace Demon.Physics.Tests.Theory;

public sealed class PlantTests
{
    private const double None = double.PositiveInfinity;

    private static readonly OscillatorMode[] Further = [new(6.27, 25, 0.16, Drive: 1), new(0.4, 3, 0.3, Drive: -0.5)];
    private static readonly Gen<Input[]> Sensors = Gen.OneOf<Input[]>([Input.X], [Input.V], [Input.X, Input.V]);

    /// <summary>The powers come from SciPy, with matrix exponentials of the equations in other variables.</summary>
    [Theory]
    [InlineData(7, 0.04, 0.5, 1, None, None, -0.271918514802234)]
    [InlineData(7, 0.04, 1.25, 2, 3, None, 0.5852280239036975)]
    [InlineData(7, 0.04, 0, 0, None, 5, 0.538484990208294)]
    [InlineData(7, 0.04, 2, 2, 20, 8, 0.9691583856817673)]
    [InlineData(0.01, 500, 0.3, 0, None, 0.2, 1.6298240240136817e-05)]
    public void The_theory_agrees_with_an_independent_calculation(
        double quality, double interval, double delay, int modes, double actuator, double detector, double power)
    {
        var apparatus = new Apparatus
        {
            Quality = quality,
            Interval = interval,
            Delay = delay,
            Gain = 0.9,
            PositionNoise = 0.05,
            Modes = new ModeList(Further[..modes]),
            ActuatorBandwidth = actuator,
            DetectorBandwidth = detector,
        };
        var filter = new Protocol(new FilterShape([Input.X], 2), [0.98, -0.4, 0.9, -0.2, -0.3, 0.2, 0.1, 0.05, -0.1, 0.4, 0.3]);
        Assert.Equal(power, LinearTheory.Solve(apparatus, filter)!.Power, 1e-6 * Math.Abs(power));
    }

    [Fact]
    public void The_kalman_filter_reaches_the_ceiling_and_no_other_passes_it() => Gen.Select(Plants.Any, Sensors).Check(25, sample =>
    {
        (Apparatus apparatus, Input[] inputs) = sample;
        Protocol kalman = Kalman(apparatus, inputs, None);
        double ceiling = Ceiling.Of(apparatus, kalman);
        Assert.InRange(LinearTheory.Solve(apparatus, kalman)!.Power / ceiling, 1 - 1e-4, 1 + 1e-6);
        Assert.InRange(BestLinear.Find(apparatus, [.. inputs, Input.Trap], (power, _, _) => power)!.Steady.Power, 0, ceiling * (1 + 1e-6));
    });

    [Fact]
    public void The_simulation_agrees_with_the_theory() => Gen.Select(Plants.Any, Sensors).Check(15, sample =>
    {
        (Apparatus apparatus, Input[] inputs) = sample;
        Protocol kalman = Kalman(apparatus, inputs, travel: 1);
        LinearSteadyState exact = LinearTheory.Solve(apparatus, kalman)!;
        Measurement measured = new SteadyMeasurement(apparatus, kalman, events: 300_000).Run(seed: 1, CancellationToken.None);
        Assert.Equal(exact.Power, measured.Power, 4 * measured.PowerError);
        Assert.Equal(exact.Power, measured.WorkPower, 4 * measured.WorkPowerError);
        Assert.Equal(exact.EffectiveTemperature, measured.EffectiveTemperature, 0.05 * exact.EffectiveTemperature);
        Assert.Equal(exact.TrapRms, measured.TrapRms, 0.05 * exact.TrapRms);
    });

    [Theory]
    [InlineData(1e-4, 400)]
    [InlineData(10, 0.2)]
    [InlineData(1e6, 0.01)]
    public void Very_fast_low_passes_and_an_invisible_mode_change_nothing(double quality, double step)
    {
        var plain = new Apparatus { Quality = quality, Interval = step / quality, Delay = 0.5, PositionNoise = 0.05 };
        Apparatus full = plain with { ActuatorBandwidth = 1e8, DetectorBandwidth = 1e8, Modes = new ModeList([new(5, 30, 1e-9)]) };
        var reader = Protocol.Linear(["x"], [0]);
        double ceiling = Ceiling.Of(plain, reader);
        Assert.Equal(ceiling, Ceiling.Of(full, reader), 1e-5 * ceiling);
    }

    [Fact]
    public void A_protocol_that_is_not_linear_gives_the_same_power_in_both_engines()
    {
        var threshold = Protocol.Threshold(0.451, 0.504);
        Measurement On(Apparatus apparatus) => new SteadyMeasurement(apparatus, threshold, 2_000_000).Run(1, CancellationToken.None);
        Measurement plain = On(new Apparatus { Travel = 0.4 });
        Measurement full = On(new Apparatus { Travel = 0.4, ActuatorBandwidth = 1e6 });
        Assert.Equal(plain.WorkPower, full.WorkPower, 6 * plain.WorkPowerError);
        Assert.Equal(plain.WorkStd, full.WorkStd, 0.02 * plain.WorkStd);
    }

    private static Protocol Kalman(Apparatus apparatus, Input[] inputs, double travel)
    {
        var shape = KalmanShape.For(inputs, apparatus);
        return new Protocol(shape, shape.BestGains(travel));
    }
}
