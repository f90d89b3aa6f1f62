using CsCheck;
using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;
using Demon.Trap.Analysis;

namespace Demon.Features.Tests.Trap.Analysis;

public sealed class KalmanTests
{
    private static readonly Gen<Apparatus> Apparatuses = Gen.Select(
        Gen.Double[-2, 5], Gen.Double[-1.7, 0.4], Gen.OneOf(0, 0.3, 1, 3.5, 7.9), Gen.OneOf(0, 0.001, 0.1, 2), Gen.OneOf(1, -0.5),
        (logQuality, logStep, delay, noise, gain) => new Apparatus
        {
            Quality = Math.Pow(10, logQuality),
            Interval = Math.Pow(10, logStep - logQuality),
            Delay = delay,
            PositionNoise = noise,
            VelocityNoise = 2 * noise,
            Gain = gain,
        });

    private static readonly Gen<Input[]> Sensors = Gen.OneOf<Input[]>([Input.X], [Input.V], [Input.V, Input.X]);

    /// <summary>The ceiling comes from two Riccati equations, and this power from the closed loop of what the protocol does.</summary>
    [Fact]
    public void Its_exact_power_is_the_ceiling_for_any_noise_and_delay() => Gen.Select(Apparatuses, Sensors).Check(
        100,
        sample =>
        {
            (Apparatus apparatus, Input[] sensors) = sample;
            Protocol protocol = Best(apparatus, sensors);
            double ceiling = Ceiling.Of(apparatus, protocol);
            double atStake = Math.Min(ceiling, 1 - ceiling);
            Assert.Equal(ceiling, LinearTheory.Solve(apparatus, protocol)!.Power, 1e-4 * atStake + 1e-11);
        });

    [Theory]
    [InlineData(10, 0.02, 3.5, 0.1, "v")]
    [InlineData(10, 0.02, 0, 0, "x")]
    [InlineData(1000, 0.001, 1.2, 0.5, "x")]
    [InlineData(0.1, 5, 0.5, 0.05, "x")]
    public void Its_simulated_power_is_the_ceiling(double quality, double interval, double delay, double noise, string sensor)
    {
        var apparatus = new Apparatus { Quality = quality, Interval = interval, Delay = delay };
        apparatus = apparatus with { PositionNoise = noise, VelocityNoise = noise };
        Protocol protocol = Best(apparatus, Input.Parse(sensor));
        Measurement measured = new SteadyMeasurement(apparatus, protocol, 2_000_000, burnIn: 2000).Run(1, CancellationToken.None);
        Assert.Equal(Ceiling.Of(apparatus, protocol), measured.Power, 3.5 * measured.PowerError);
        Assert.InRange(measured.PowerError, 0, 1e-3);
    }

    [Theory]
    [InlineData(0.3, 0.8360)]
    [InlineData(1, 0.9560)]
    public void Its_gains_for_a_limit_of_travel_come_close_to_the_optimum(double travel, double optimum)
    {
        var apparatus = new Apparatus { Travel = travel };
        Assert.Equal(optimum, Simulation.Measure(apparatus, Best(apparatus, Input.X, Input.V), 2_000_000, 1).Power, 0.003);
    }

    [Fact]
    public void A_slowly_wandering_centre_settles_long_before_it_is_forgotten()
    {
        var apparatus = new Apparatus { Interval = 0.4, PositionNoise = 0.01 };
        Protocol protocol = Best(apparatus, Input.X);
        LinearSteadyState exact = LinearTheory.Solve(apparatus, protocol)!;
        long settling = LinearTheory.SettlingTime(apparatus, protocol, exact);
        Assert.InRange(settling, 1000, exact.Memory / 8);

        // Each of the 64 trajectories gives about one sample of the centre.
        Measurement measured = new SteadyMeasurement(apparatus, protocol, 100_000, settling).Run(1, CancellationToken.None);
        Assert.Equal(Math.Sqrt(exact.MeanSquareX), measured.XRms, 0.3 * Math.Sqrt(exact.MeanSquareX));
    }

    [Fact]
    public void Its_moves_are_the_inputs_weighted_by_the_impulse_response()
    {
        Protocol protocol = Best(new Apparatus { Delay = 1.5, PositionNoise = 0.1 }, Input.X);
        double[][] weights = ImpulseResponse.Of(protocol);
        double[][] inputs = [[1, 0], [-2, 0.5], [0.3, 4], [0, -1], [1, 1]];
        double[] state = new double[protocol.Shape.StateCount];
        double[] move = new double[1];
        foreach (double[] readings in inputs) protocol.Shape.Step(protocol.Parameters, readings, state, move);
        double sum = Enumerable.Reverse(inputs).Select((past, age) => weights[0][age] * past[0] + weights[1][age] * past[1]).Sum();
        Assert.Equal(move[0], sum, 1e-10);
    }

    private static Protocol Best(Apparatus apparatus, params Input[] sensors)
    {
        var shape = KalmanShape.For(sensors, apparatus);
        return new Protocol(shape, shape.BestGains(apparatus.Travel));
    }
}
