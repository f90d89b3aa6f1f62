using Demon.Physics.Analysis;
using Demon.Physics.Theory;

namespace Demon.Physics.Tests.Analysis;

public sealed class SensitivityTests
{
    private static readonly Protocol Damping = Protocol.Linear(["v"], [-7]);

    [Fact]
    public void Each_curve_follows_the_exact_theory_until_half_the_power_is_gone()
    {
        var own = new Apparatus { Delay = 0.1, VelocityNoise = 0.01 };
        Sensitivity[] curves = Sensitivity.Of(own, Damping, 1, new ParallelOptions());
        Assert.Equal([(Knob.Delay, 0.1), (Knob.VelocityNoise, 0.01), (Knob.Gain, 1)], curves.Select(curve => (curve.Knob, curve.Own)));
        foreach (Sensitivity curve in curves)
        {
            Assert.Contains(curve.Departures, departure => departure.Setting == curve.Own);
            Assert.False(curve.Departures[^1].Measurement.Power > 0.5);
            foreach ((double setting, Measurement measured, double ceiling) in curve.Departures.Where(d => d.Setting > 0))
            {
                LinearSteadyState? exact = curve.Knob switch
                {
                    Knob.Delay => LinearTheory.Solve(own with { Delay = setting }, Damping),
                    Knob.VelocityNoise => LinearTheory.Solve(own with { VelocityNoise = setting }, Damping),
                    _ => LinearTheory.Solve(own, Protocol.Linear(["v"], [-7 * setting])),
                };
                Assert.Equal(exact is not null, measured.Stable);
                if (exact is null) continue;
                Assert.Equal(exact.Power, measured.Power, 4 * measured.PowerError);
                Assert.True(exact.Power < ceiling);
            }
        }
    }

    [Fact]
    public void An_unstable_protocol_shows_where_it_would_be_stable()
    {
        Sensitivity[] curves = Sensitivity.Of(new Apparatus { Delay = 1 }, Damping, 1, new ParallelOptions());
        Assert.All([curves[0], curves[^1]],
            curve => Assert.Contains(curve.Departures, d => d.Setting < curve.Own && d.Measurement.Power > 0.9));
    }
}
