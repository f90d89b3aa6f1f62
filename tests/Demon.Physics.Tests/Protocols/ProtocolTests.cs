using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;

namespace Demon.Physics.Tests.Protocols;

public sealed class ProtocolTests
{
    [Theory]
    [InlineData(0.5, -1, 1)]
    [InlineData(0.3, -1, -1)]
    [InlineData(-0.5, 1, -1)]
    [InlineData(-0.3, 1, 1)]
    [InlineData(2, 1, 1)]
    public void The_threshold_flips_the_trap_when_x_passes_on_the_far_side(double x, double trap, double expected) =>
        Assert.Equal(expected, Protocol.Threshold(0.4, 1).Evaluate(x, trap));

    [Fact]
    public void A_networks_parameters_are_the_path_and_then_each_units_weights_and_bias()
    {
        var shape = new NetworkShape([Input.X, Input.V], [2]) { Bias = true, Symmetric = false, LinearPath = true };
        double[] parameters = [10, 20, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 2, 3, 4];
        static double Network(double x, double v) => 2 * Math.Tanh(0.1 * x + 0.2 * v + 0.3) + 3 * Math.Tanh(0.4 * x + 0.5 * v + 0.6) + 4;

        Assert.Equal(10 - 40 + Network(1, -2), shape.Evaluate(parameters, [1, -2]), 1e-12);
        Assert.Equal(10 - 40 + (Network(1, -2) - Network(-1, 2)) / 2, (shape with { Symmetric = true }).Evaluate(parameters, [1, -2]),
            1e-12);
    }

    [Fact]
    public void Layer_normalisation_comes_before_the_tanh() => Assert.Equal(
        Math.Tanh(1 / 1.0001), new NetworkShape([Input.V], [2]) { LayerNorm = true }.Evaluate([3, 1, 1, 0], [1]), 1e-12);

    [Theory]
    [InlineData(0.5, 2, 7)]
    [InlineData(-9, -9, 0)]
    [InlineData(9, 9, 13)]
    [InlineData(1, 0.5, 10.5)]
    public void A_table_interpolates_and_clamps(double x, double v, double expected) =>
        Assert.Equal(expected, new TableShape([Input.X, Input.V], [[0, 1], [0, 1, 3]]).Evaluate([0, 1, 3, 10, 11, 13], [x, v]), 1e-12);

    [Theory]
    [InlineData("X", "x")]
    [InlineData(" v [ -2 ] ", "v[-2]")]
    [InlineData("Trap[0]", "trap")]
    public void Inputs_are_read_as_people_type_them(string typed, string name) => Assert.Equal(name, Input.Parse(typed).ToString());
}
