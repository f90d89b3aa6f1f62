using CsCheck;
using Demon.Physics.Harmonic.Theory;

namespace Demon.Physics.Tests.Theory;

public sealed class PropagatorTests
{
    [Fact]
    public void The_exact_step_is_the_damped_oscillators_solution_and_keeps_equilibrium() =>
        Gen.Select(Gen.Double[-4, 8], Gen.Double[-4, 2]).Check(
            300,
            sample =>
            {
                var (logQuality, logDuration) = sample;
                double q = Math.Pow(10, logQuality), t = Math.Pow(10, logDuration);
                var step = Propagator.Exact(q, t);
                var split = System.Numerics.Complex.Sqrt(1 / (4 * q * q) - 1);
                if (split.Magnitude > 1e-3)
                {
                    var response = (System.Numerics.Complex.Exp((split - 1 / (2 * q)) * t) - System.Numerics.Complex.Exp(
                        (-split - 1 / (2 * q)) * t)) / (2 * split);
                    Assert.Equal(response.Real, step.A.M12, 1e-10);
                }

                // Rounding grows with the number of doublings, so as 1/Q in an overdamped oscillator.
                double tolerance = 1e-11 * Math.Max(1, 0.01 / q);
                Close(Matrix2.Identity, step.A.Around(Matrix2.Identity) + step.S, tolerance);
                Close(Matrix2.Identity, step.A.Transposed * step.A + step.Loss, tolerance);
                Assert.Equal(1, step.KineticIntegral(1, 0, 1) / t, 1e-9);
            });

    [Fact]
    public void The_kick_keeps_its_digits_at_the_highest_quality()
    {
        const double Q = 1e8, T = 1e-3;
        Matrix2 s = Propagator.Exact(Q, T).S;
        Assert.Equal(1, s.M11 / (2 * T * T * T / (3 * Q) * (1 - T * T / 5)), 1e-10);
        Assert.Equal(1, s.M12 / (Math.Sin(T) * Math.Sin(T) / Q), 1e-10);
    }

    [Theory]
    [InlineData(10, 0.2, 200)]
    [InlineData(0.01, 0.2, 7)]
    public void Collapsed_Euler_steps_equal_the_steps_taken_one_by_one(double q, double duration, int steps)
    {
        double h = duration / steps, decay = Math.Exp(-h / q);
        Matrix2 one = new(1, h, -(1 - decay) * q, decay), a = Matrix2.Identity, s = default;
        for (int i = 0; i < steps; i++) (a, s) = (one * a, one.Around(s) + new Matrix2(0, 0, 0, 1 - decay * decay));

        var collapsed = Propagator.Euler(q, duration, steps);
        Close(a, collapsed.A, 1e-11);
        Close(s, collapsed.S, 1e-11);
        Close(Matrix2.Identity - a.Transposed * a, collapsed.Loss, 1e-11);
    }

    private static void Close(Matrix2 expected, Matrix2 actual, double tolerance)
    {
        Matrix2 gap = expected - actual;
        Assert.All([gap.M11, gap.M12, gap.M21, gap.M22], element => Assert.Equal(0, element, tolerance));
    }
}
