using Demon.Systems.Model;
using Demon.Systems.Starts;

namespace Demon.Features.Tests.Systems;

public sealed class EquilibriumTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e4, 700)]
    [InlineData(1e-6, -3)]
    public void A_harmonic_well_of_any_size_has_its_exact_moments(double stiffness, double centre)
    {
        Equilibrium well = Of(FormattableString.Invariant($"{stiffness}*(x - {centre})^2/2 + 3"))!;
        double deviation = 1 / Math.Sqrt(stiffness);
        Assert.Equal(3 - Math.Log(Math.Sqrt(Math.Tau) * deviation), well.FreeEnergy, 1e-9);
        Assert.Equal(stiffness, well.Stiffness, 1e-8 * stiffness);
        Assert.Equal(centre + 1.959964 * deviation, well.Quantile(0.975), 1e-4 * deviation);
    }

    [Theory]
    [InlineData("x^2/2 + 0.1*x^4/4", 0.81756)]
    [InlineData("x - 2*log(x)", 12)]
    [InlineData("(abs(x) - 20)^2/2", 401)]
    public void Other_wells_have_their_mean_squares(string energy, double expected) => Assert.Equal(expected, Of(energy)!.MeanSquare, 1e-5);

    [Theory]
    [InlineData("0")]
    [InlineData("-x^2")]
    [InlineData("x^2/2 - 0.001*x^3")]
    [InlineData("5*cos(x)")]
    [InlineData("-9*exp(-x^2)")]
    [InlineData("x^2 - 1/abs(x)")]
    [InlineData("sqrt(-1 - x^2)")]
    public void A_potential_that_holds_no_particle_has_none(string energy) => Assert.Null(Of(energy));

    private static Equilibrium? Of(string energy) => Equilibrium.Of(new Potential(new Equations(new PotentialTask(energy, []))), []);
}
