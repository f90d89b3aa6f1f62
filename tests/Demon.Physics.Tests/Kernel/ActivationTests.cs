using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Tests.Kernel;

public sealed class ActivationTests
{
    /// <summary>A second unit makes the two share a division.</summary>
    [Theory]
    [InlineData(new double[] { 1, 1 })]
    [InlineData(new double[] { 1, 0.3, 1, 0 })]
    [InlineData(new double[] { 70, 1, 0, 1 })]
    public void It_is_odd_and_within_five_parts_in_100_000_of_tanh(double[] parameters)
    {
        float[] inputs = [.. Enumerable.Range(0, 200_000).Select(i => i * 5e-5f), 1e-30f, 1e30f, float.PositiveInfinity];
        float[] outputs = Outputs(parameters, inputs);
        for (int i = 0; i < inputs.Length; i++) Assert.Equal(Math.Tanh(inputs[i]), outputs[i], 5e-5);
        Assert.Equal(outputs.Select(output => -output), Outputs(parameters, [.. inputs.Select(input => -input)]));
    }

    [Fact]
    public void NaN_is_not_hidden() => Assert.Equal([float.NaN], Outputs([1, 1], [float.NaN]));

    /// <summary>Of a network with one input and one hidden layer.</summary>
    private static unsafe float[] Outputs(double[] parameters, float[] inputs)
    {
        using var arena = new Arena();
        Rule rule = new NetworkShape([Input.V], [parameters.Length / 2]).CreateRule<Simd128<float>>(arena);
        float* weights = rule.Prepare(arena, parameters);
        List<float> outputs = [];
        foreach (float[] lanes in inputs.Chunk(Ensemble.Lanes))
        {
            lanes.CopyTo(new Span<float>(rule.Inputs, lanes.Length));
            rule.Apply(weights);
            outputs.AddRange(new ReadOnlySpan<float>(rule.Output, lanes.Length));
        }

        return [.. outputs];
    }
}
