using Demon.Physics;
using Demon.Physics.Harmonic.Theory;
using Demon.Trap.Analysis;

namespace Demon.Features.Tests.Trap.Analysis;

public sealed class SensitivityTests
{
    private static readonly Protocol Damping = Protocol.Linear(["v"], [-7]);
    private static readonly Protocol DampingNetwork = Protocol.Network(["v"], [], [-7]);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Each_curve_follows_the_exact_theory_until_half_the_power_is_gone(bool simulated)
    {
        var own = new Apparatus { Delay = 0.1, VelocityNoise = 0.01 };
        Sensitivity[] curves = Sensitivity.Of(own, simulated ? DampingNetwork : Damping, 1, new ParallelOptions());
        Assert.Equal([(Knob.Delay, 0.1), (Knob.VelocityNoise, 0.01), (Knob.Gain, 1)], curves.Select(curve => (curve.Knob, curve.Own)));
        foreach (Sensitivity curve in curves)
        {
            Assert.Equal(simulated, curve.Events > 0);
            Assert.Contains(curve.Departures, departure => departure.Setting == curve.Own);
            Assert.False(curve.Departures[^1].Power?.Value > 0.5);
            foreach ((double setting, Estimate? measured, double ceiling) in curve.Departures.Where(d => d.Setting > 0))
            {
                LinearSteadyState? exact = curve.Knob switch
                {
                    Knob.Delay => LinearTheory.Solve(own with { Delay = setting }, Damping),
                    Knob.VelocityNoise => LinearTheory.Solve(own with { VelocityNoise = setting }, Damping),
                    _ => LinearTheory.Solve(own, Protocol.Linear(["v"], [-7 * setting])),
                };
                Assert.Equal(exact is not null, measured is not null);
                if (exact is null) continue;
                Assert.Equal(exact.Power, measured!.Value.Value, 4 * measured.Value.Error + 1e-9);
                Assert.True(exact.Power < ceiling);
            }
        }
    }

    [Fact]
    public void A_slow_loop_is_measured_after_the_burn_in_that_was_asked_for()
    {
        // The energy falls by e in 2,400 intervals, and the automatic burn-in is 1,024.
        var own = new Apparatus { Quality = 1e5, Interval = 2e-5 };
        Sensitivity gain = Sensitivity.Of(own, Protocol.Network(["v"], [], [-4e-4]), 1, new ParallelOptions(), burnIn: 20_000)[^1];
        Estimate measured = gain.Departures.Single(departure => departure.Setting == 1).Power!.Value;
        Assert.Equal(LinearTheory.Solve(own, Protocol.Linear(["v"], [-4e-4]))!.Power, measured.Value, 4 * measured.Error);
    }

    [Fact]
    public void An_unstable_protocol_shows_where_it_would_be_stable()
    {
        Sensitivity[] curves = Sensitivity.Of(new Apparatus { Delay = 1 }, Damping, 1, new ParallelOptions());
        Assert.All([curves[0], curves[^1]],
            curve => Assert.Contains(curve.Departures, d => d.Setting < curve.Own && d.Power?.Value > 0.9));
    }
}
