using CsCheck;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Tests.Protocols;

public sealed class NetworkOutputTests
{
    private static readonly Gen<NetworkShape> Shapes = Gen.Select(
        Gen.Int[1, 3], Gen.Int[1, 7].Array[0, 2], Gen.Int[1, 5], Gen.Bool.Array[3],
        (inputs, hidden, outputs, options) => new NetworkShape([.. Enumerable.Repeat(Input.X, inputs)], hidden, outputs)
        {
            Bias = options[0],
            Symmetric = options[1],
            LinearPath = options[2],
        });

    [Fact]
    public void Each_output_has_its_own_path_weights_and_bias()
    {
        var shape = new NetworkShape([Input.X], [1], Outputs: 2) { Bias = true, Symmetric = false, LinearPath = true };
        double[] outputs = new double[2];
        shape.Step([10, 20, 0.1, 0.2, 2, 3, 4, 5], [7], [], outputs);
        Assert.Equal(70 + 2 * Math.Tanh(0.9) + 3, outputs[0], 1e-12);
        Assert.Equal(140 + 4 * Math.Tanh(0.9) + 5, outputs[1], 1e-12);
    }

    [Fact]
    public void The_rule_gives_every_output_of_the_plain_network() =>
        Gen.Select(Shapes, Gen.Int).Check(60, sample => Compare(sample.Item1, sample.Item2, weightSize: 0.5, tolerance: 3e-4));

    /// <summary>These layers keep their loops, and large weights take their sums past the activation's limit.</summary>
    [Theory]
    [InlineData(false, false, 0.1, 3e-4)]
    [InlineData(false, true, 1.5, 1e-2)]
    [InlineData(true, true, 0.5, 1e-2)]
    public void Wide_layers_give_the_plain_network_too(bool normed, bool bias, double weightSize, double tolerance)
    {
        var shape = new NetworkShape([Input.X, Input.V], [27, 18, 14], Outputs: 13) { Bias = bias, LayerNorm = normed, LinearPath = true };
        Compare(shape, seed: 1, weightSize, tolerance);
    }

    private static void Compare(NetworkShape shape, int seed, double weightSize, double tolerance)
    {
        var random = new Random(seed);
        double[] Draw(int count, double size) => [.. Enumerable.Range(0, count).Select(_ => size * (2 * random.NextDouble() - 1))];
        double[] parameters = Draw(shape.ParameterCount, weightSize);
        double[][] inputs = [.. Enumerable.Range(0, Ensemble.Lanes).Select(_ => Draw(shape.Inputs.Count, size: 2))];
        float[] outputs = Outputs<Simd256<float>>(shape, parameters, inputs);
        Assert.Equal(outputs, Outputs<Simd512<float>>(shape, parameters, inputs));

        double[] expected = new double[shape.Outputs];
        for (int lane = 0; lane < Ensemble.Lanes; lane++)
        {
            shape.Step(parameters, inputs[lane], [], expected);
            for (int i = 0; i < expected.Length; i++) Assert.Equal(expected[i], outputs[lane * shape.Outputs + i], tolerance);
        }
    }

    /// <returns>Lane after lane.</returns>
    private static unsafe float[] Outputs<TF>(NetworkShape shape, double[] parameters, double[][] inputs)
        where TF : unmanaged, ISimd<TF, float>
    {
        using var arena = new Arena();
        Rule rule = shape.CreateRule<TF>(arena);
        for (int lane = 0; lane < Ensemble.Lanes; lane++)
        {
            for (int i = 0; i < shape.Inputs.Count; i++) rule.Inputs[i * rule.Stride + lane] = (float)inputs[lane][i];
        }

        rule.Apply(rule.Prepare(arena, parameters));
        float[] outputs = new float[Ensemble.Lanes * shape.Outputs];
        for (int i = 0; i < outputs.Length; i++) outputs[i] = rule.Output[i % shape.Outputs * rule.Stride + i / shape.Outputs];
        return outputs;
    }
}
