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
        Gen.Select(Shapes, Gen.Int).Check(60, sample => Compare(sample.Item1, new Random(sample.Item2)));

    private static unsafe void Compare(NetworkShape shape, Random random)
    {
        double[] parameters = [.. Enumerable.Range(0, shape.ParameterCount).Select(_ => random.NextDouble() - 0.5)];
        using var arena = new Arena();
        Rule rule = shape.CreateRule<Simd256<float>>(arena);
        double[][] inputs = new double[Ensemble.Lanes][];
        for (int lane = 0; lane < Ensemble.Lanes; lane++)
        {
            inputs[lane] = [.. shape.Inputs.Select(_ => 4 * random.NextDouble() - 2)];
            for (int i = 0; i < shape.Inputs.Count; i++) rule.Inputs[i * rule.Stride + lane] = (float)inputs[lane][i];
        }

        rule.Apply(rule.Prepare(arena, parameters));
        double[] expected = new double[shape.Outputs];
        for (int lane = 0; lane < Ensemble.Lanes; lane++)
        {
            shape.Step(parameters, inputs[lane], [], expected);
            for (int i = 0; i < expected.Length; i++) Assert.Equal(expected[i], rule.Output[i * rule.Stride + lane], 3e-4);
        }
    }
}
