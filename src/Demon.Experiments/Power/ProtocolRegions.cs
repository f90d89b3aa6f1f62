using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Power;

/// <summary>
/// Where a budget's starts look for a network. The ordinary search stays close to linear protocols, so these go to the other extreme:
/// hidden weights so large that a unit switches well within the thermal amplitude. They know scales, and nothing of the answer.
/// </summary>
internal static class ProtocolRegions
{
    private const double LeastMutation = 1.5;
    private const double MostMutation = 12;

    // Of a deep network, this share of the starts searches one hidden layer alone, which is far easier.
    private const double ShallowShare = 0.75;

    // A layer passes a signal on almost unchanged if it gets this share of it, and the next layer multiplies that back.
    private const double PassingShare = 1.0 / 32;

    // The first genome lies this share of a typical mutation from zero, where the trap hardly moves and is stable.
    private const double StartShare = 0.4;

    /// <summary>Null for other kinds of protocol, which are searched in their ordinary space with wider mutations.</summary>
    public static StartRegion? Draw(ProtocolShape shape, SearchSpace ordinary, ulong key)
    {
        if (shape is not NetworkShape network) return null;
        double Uniform(ulong index) => NoiseKey.Uniform(NoiseKey.Derive(key, index));

        // Output weights move the trap, and a gain of the linear path can make it run away, so both mutate less than hidden weights.
        double outputScale = Arithmetic.Between(0.05, 0.4, Uniform(0));
        double pathScale = Arithmetic.Between(0.003, 0.03, Uniform(1));
        bool shallow = network is { Hidden.Count: > 1, LayerNorm: false } && Uniform(2) < ShallowShare;

        double[] scales = new double[network.ParameterCount];
        double[] start = new double[scales.Length];
        for (int i = 0; i < network.PathGains; i++) scales[i] = pathScale * ordinary.Scales[i] / ProtocolSpace.OrderOne;

        var random = new NormalStream(key);
        int next = network.PathGains;
        foreach ((int depth, (int fanIn, int units)) in network.Layers.Index())
        {
            bool isOutput = depth == network.Hidden.Count;
            int length = units * network.ParametersOfUnit(fanIn);
            Span<double> layer = scales.AsSpan(next, length);
            if (depth == 0) layer.Fill(1);
            else if (!shallow) layer.Fill(isOutput ? outputScale : 1 / Math.Sqrt(fanIn));
            else if (depth == 1) layer[..fanIn].Fill(outputScale * PassingShare);
            else start[next] = isOutput ? 1 / PassingShare : 1;

            for (int i = 0; i < length; i++) start[next + i] += StartShare * layer[i] * random.Next();
            next += length;
        }

        return new StartRegion(start, scales, LeastMutation, MostMutation);
    }
}
