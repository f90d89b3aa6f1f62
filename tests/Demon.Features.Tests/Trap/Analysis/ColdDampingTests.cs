using Demon.Trap.Analysis;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.OdeSolvers;

namespace Demon.Features.Tests.Trap.Analysis;

public sealed class ColdDampingTests
{
    [Fact]
    public void The_gain_of_the_paper_gives_its_power() => Assert.Equal(70.0 / 71, new ColdDamping(10, 7).Power, 1e-12);

    [Theory]
    [InlineData(7)]
    [InlineData(1.9)]
    [InlineData(1.900001)]
    [InlineData(0.1)]
    public void The_velocity_correlation_solves_the_equation_of_motion_at_any_damping(double gain)
    {
        Vector<double>[] path = RungeKutta.FourthOrder(
            Vector<double>.Build.Dense([0, 1]), 0, 6, 3001, (_, z) => Vector<double>.Build.Dense([z[1], -z[0] - (gain + 0.1) * z[1]]));
        for (int i = 0; i < path.Length; i += 250) Assert.Equal(path[i][1], new ColdDamping(10, gain).VelocityCorrelation(i * 0.002), 1e-7);
    }

    [Fact]
    public void The_law_of_the_paper_carries_the_continuous_power_at_any_cutoff()
    {
        var theory = new ColdDamping(10, 7);
        IEnumerable<VarianceGamma> laws = new[] { 1e-3, 0.2, 1 }.Select(cutoff => theory.WorkLaw(0.2, cutoff));
        Assert.All(laws, law => Assert.Equal(0.02 * 70 / 71, law.Rho * law.Scale, 1e-12));
        Assert.Equal(Math.Sqrt(1e-5 / (2 * 50 * 7.1)), theory.WorkLaw(0.2, 1e-5).Rho, 1e-8);
    }
}
