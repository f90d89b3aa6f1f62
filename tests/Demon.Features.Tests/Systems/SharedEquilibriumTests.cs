using Demon.Systems.Model;
using Demon.Systems.Starts;

namespace Demon.Features.Tests.Systems;

public sealed class SharedEquilibriumTests
{
    [Fact]
    public void Experiments_that_differ_in_formula_values_order_or_temperature_each_have_their_own_equilibrium()
    {
        static double MeanSquare(string energy, string[] names, double[] values, double temperature = 1)
        {
            var task = new PotentialTask(energy, [.. names.Select(name => new Control(name, 1, 1, 0, 10))]);
            return Equilibrium.Of(new Potential(new Equations(task)), values, temperature)!.MeanSquare;
        }

        // By equipartition, the mean square is the temperature over the stiffness.
        Assert.Equal(0.5, MeanSquare("a*x^2/2 + b", ["a", "b"], [2, 4]), 1e-5);
        Assert.Equal(0.25, MeanSquare("a*x^2/2 + b", ["b", "a"], [2, 4]), 1e-5);
        Assert.Equal(0.2, MeanSquare("a*x^2/2 + b", ["a", "b"], [5, 4]), 1e-5);
        Assert.Equal(0.25, MeanSquare("a*x^2 + b", ["a", "b"], [2, 4]), 1e-5);
        Assert.Equal(1.5, MeanSquare("a*x^2/2 + b", ["a", "b"], [2, 4], temperature: 3), 1e-5);
    }
}
