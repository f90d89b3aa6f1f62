using CsCheck;
using Demon.Physics.Harmonic.Theory;

namespace Demon.Physics.Tests;

public sealed class CeilingTests
{
    private static readonly string[][] Sensors = [["x"], ["v"], ["x", "v"], ["x", "x[-1]", "trap"]];

    [Fact]
    public void No_linear_protocol_passes_it_and_neither_noise_nor_waiting_raises_it() =>
        Gen.Select(Gen.Double[-2, 8], Gen.Double[-3, 1.5], Gen.Double[0, 3], Gen.Double[0, 0.3], Gen.OneOf<string[]>(Sensors),
            Gen.Double[-1, 0.5].Array[3]).Check(
            500,
            sample =>
            {
                var (logQuality, logStep, delay, noise, inputs, gains) = sample;
                var ideal = new Apparatus { Quality = Math.Pow(10, logQuality), Interval = Math.Pow(10, logStep - logQuality) };
                Apparatus real = ideal with { Delay = delay, PositionNoise = noise, VelocityNoise = noise };
                var protocol = Protocol.Linear(inputs, gains[..inputs.Length]);
                Assert.InRange(Ceiling.Of(ideal, protocol), 0, 1);

                // A fraction of an interval's delay may help: at low Q the best move aims at where the oscillator was.
                Assert.InRange(Ceiling.Of(real, protocol), 0, Ceiling.Of(ideal with { Delay = delay % 1 }, protocol) + 1e-9);
                Assert.True(!(LinearTheory.Solve(real, protocol)?.Power > Ceiling.Of(real, protocol) + 1e-7));
            });

    [Fact]
    public void A_demon_without_a_sensor_gets_nothing() =>
        Assert.Equal(0, Ceiling.Of(new Apparatus(), Protocol.Linear(["trap"], [0.5])), 1e-12);

    [Fact]
    public void In_equilibrium_a_position_is_worth_half_a_kT() =>
        Assert.Equal(0.5, 100 * Ceiling.Of(new Apparatus { Interval = 100 }, Protocol.Linear(["x"], [1])), 1e-9);
}
