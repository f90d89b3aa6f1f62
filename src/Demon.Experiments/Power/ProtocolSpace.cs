using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Power;

/// <summary>Where the search for a protocol starts, and how far each parameter mutates. It knows scales, and nothing of the answer.</summary>
internal static class ProtocolSpace
{
    /// <summary>In units of the mutation, whose default is 0.02: a parameter of order 1 starts with steps of 0.1.</summary>
    public const double OrderOne = 5;

    public static SearchSpace Of(Apparatus apparatus, ProtocolShape shape, double[]? start, ulong seed)
    {
        SearchSpace random = FromRandomStart(apparatus, shape, seed);

        // With every parameter at zero, a protocol of any kind holds the trap still.
        return random with { Start = start ?? random.Start, SafeStart = random.Start, Fallbacks = [new double[random.Dimension]] };
    }

    private static SearchSpace FromRandomStart(Apparatus apparatus, ProtocolShape shape, ulong seed)
    {
        var random = new NormalStream(NoiseKey.For(seed, Purpose.Start));
        int gains = shape switch
        {
            NetworkShape withPath => withPath.PathGains,
            LinearShape => shape.Inputs.Count,
            _ => 0,
        };
        double[] values = new double[shape.ParameterCount];
        double[] scales = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            // Small random gains: a trap that hardly moves is stable.
            values[i] = shape is ThresholdShape ? 1 + 0.25 * random.Next() : 0.01 * random.Next();

            // A velocity moves the oscillator by v Δt in an interval, so useful gains on it are of order 1/Δt.
            scales[i] = i < gains && shape.Inputs[i].Sensor == Sensor.Velocity ? OrderOne * Math.Max(1, 1 / apparatus.Step) : OrderOne;
        }

        if (shape is not NetworkShape network) return new SearchSpace(values, scales);
        Randomise(network, random, values.AsSpan(gains), scales.AsSpan(gains));
        return new SearchSpace(values, scales, gains, Math.Min(400, 20 * gains * (gains + 1) / 2));
    }

    /// <summary>Weights of variance 1/fan-in. The output starts small, and silent beside a linear path, which is searched first.</summary>
    private static void Randomise(NetworkShape shape, NormalStream random, Span<double> values, Span<double> scales)
    {
        double outputSize = shape.LinearPath ? 0 : 0.1;
        double outputScale = shape.LinearPath ? 0.25 : 1;
        double hiddenScale = shape.LinearPath ? OrderOne : 1;
        int next = 0;
        foreach ((int depth, (int fanIn, int units)) in shape.Layers.Index())
        {
            bool isOutput = depth == shape.Hidden.Count;
            double size = (isOutput ? outputSize : 1) / Math.Sqrt(fanIn);
            for (int end = next + units * shape.ParametersOfUnit(fanIn); next < end; next++)
            {
                values[next] = size == 0 ? 0 : size * random.Next();
                scales[next] = isOutput ? outputScale : hiddenScale;
            }
        }
    }
}
