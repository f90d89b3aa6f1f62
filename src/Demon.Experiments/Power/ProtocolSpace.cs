using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Power;

/// <summary>Where the search for a protocol starts, and how far each parameter mutates. It knows scales, and nothing of the answer.</summary>
internal static class ProtocolSpace
{
    // In units of the mutation, whose default is 0.02: a parameter of order 1 starts with steps of 0.1.
    private const double OrderOne = 5;

    public static SearchSpace Of(Apparatus apparatus, ProtocolShape shape, double[]? start, ulong seed)
    {
        var random = new NormalStream(NoiseKey.For(seed, Purpose.Start));
        int gains = shape is NetworkShape withPath ? withPath.PathGains : shape is LinearShape ? shape.Inputs.Count : 0;
        double[] values = new double[shape.ParameterCount], scales = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            // Small random gains: a trap that hardly moves is stable.
            values[i] = shape is ThresholdShape ? 1 + 0.25 * random.Next() : 0.01 * random.Next();

            // A velocity moves the oscillator by v Δt in an interval, so useful gains on it are of order 1/Δt.
            scales[i] = i < gains && shape.Inputs[i].Sensor == Sensor.Velocity ? OrderOne * Math.Max(1, 1 / apparatus.Step) : OrderOne;
        }

        if (shape is not NetworkShape network) return new SearchSpace(start ?? values, scales);
        Randomise(network, random, values.AsSpan(gains), scales.AsSpan(gains));
        return new SearchSpace(start ?? values, scales, gains, Math.Min(400, 20 * gains * (gains + 1) / 2));
    }

    /// <summary>Weights of variance 1/fan-in. The output starts small, and silent beside a linear path, which is searched first.</summary>
    private static void Randomise(NetworkShape shape, NormalStream random, Span<double> values, Span<double> scales)
    {
        int next = 0, depth = 0;
        foreach ((int fanIn, int units) in shape.Layers)
        {
            bool output = depth++ == shape.Hidden.Count;
            double size = (!output ? 1 : shape.LinearPath ? 0 : 0.1) / Math.Sqrt(fanIn);
            for (int end = next + units * (fanIn + (shape.Bias ? 1 : 0)); next < end; next++)
            {
                values[next] = size == 0 ? 0 : size * random.Next();
                scales[next] = !shape.LinearPath ? 1 : output ? 0.25 : OrderOne;
            }
        }
    }
}
