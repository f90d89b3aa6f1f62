using Demon.Evolution.Rounds;
using Demon.Physics.Protocols;

namespace Demon.Trap.Scoring;

/// <summary>
/// The last units of a hidden layer are silent if every weight that reads them is zero. A search scores a network without them, so a small
/// network inside a large one costs only what a small one does.
/// </summary>
internal static class SilentUnits
{
    /// <summary>The widths of the hidden layers without their silent units. Empty where nothing can be left out.</summary>
    public static int[] WidthsWithout(ProtocolShape shape, ReadOnlySpan<double> parameters)
    {
        // A normalised layer depends on all its units, whether they are read or not.
        if (shape is not NetworkShape { LayerNorm: false } network) return [];

        int[] widths = new int[network.Hidden.Count];
        int end = parameters.Length;
        int readers = network.Outputs;
        int liveReaders = readers;
        for (int depth = widths.Length - 1; depth >= 0; depth--)
        {
            int units = network.Hidden[depth];
            int stride = network.ParametersOfUnit(units);
            end -= readers * stride;
            widths[depth] = 1;
            for (int reader = 0; reader < liveReaders; reader++)
            {
                int lastRead = parameters.Slice(end + reader * stride, units).LastIndexOfAnyExcept(0.0);
                widths[depth] = Math.Max(widths[depth], lastRead + 1);
            }

            readers = units;
            liveReaders = widths[depth];
        }

        return widths.SequenceEqual(network.Hidden) ? [] : widths;
    }

    /// <summary>
    /// Lets a refinement use one more unit of a layer. The unit starts as a copy of a live one, and is still silent, but the weights that
    /// feed and read it get the steps of that one's.
    /// </summary>
    public static (double[] Genome, double[] Steps) WakeOne(NetworkShape network, double[] genome, double[] steps, ulong key)
    {
        int[] widths = WidthsWithout(network, genome);
        (int FanIn, int Units)[] layers = [.. network.Layers];
        int Place(int depth, int unit) => network.PathGains + unit * network.ParametersOfUnit(layers[depth].FanIn)
            + layers.Take(depth).Sum(layer => layer.Units * network.ParametersOfUnit(layer.FanIn));

        // A layer whose readers have no steps only passes a signal on.
        int[] depths = [.. Enumerable.Range(0, widths.Length).Where(i => widths[i] < network.Hidden[i] && steps[Place(i + 1, 0)] != 0)];
        if (depths.Length == 0) return (genome, steps);
        int chosen = depths[(int)(NoiseKey.Uniform(key) * depths.Length)];
        int woken = widths[chosen];
        int model = (int)(NoiseKey.Uniform(NoiseKey.Derive(key, 0)) * woken);

        genome = [.. genome];
        steps = [.. steps];
        int length = network.ParametersOfUnit(layers[chosen].FanIn);
        Array.Copy(genome, Place(chosen, model), genome, Place(chosen, woken), length);
        Array.Copy(steps, Place(chosen, model), steps, Place(chosen, woken), length);
        for (int reader = 0; reader < layers[chosen + 1].Units; reader++)
            steps[Place(chosen + 1, reader) + woken] = steps[Place(chosen + 1, reader) + model];
        return (genome, steps);
    }

    public static ProtocolShape Narrowed(ProtocolShape shape, int[] widths) =>
        widths.Length == 0 ? shape : (NetworkShape)shape with { Hidden = widths };

    public static ReadOnlySpan<double> Narrowed(ProtocolShape shape, int[] widths, ReadOnlySpan<double> parameters)
    {
        if (widths.Length == 0) return parameters;
        var network = (NetworkShape)shape;
        List<double> kept = [.. parameters[..network.PathGains]];
        int next = network.PathGains;
        int keptSources = network.Inputs.Count;
        foreach ((int depth, (int fanIn, int units)) in network.Layers.Index())
        {
            int keptUnits = depth < widths.Length ? widths[depth] : units;
            int stride = network.ParametersOfUnit(fanIn);
            for (int unit = 0; unit < keptUnits; unit++)
            {
                ReadOnlySpan<double> ofUnit = parameters.Slice(next + unit * stride, stride);
                kept.AddRange(ofUnit[..keptSources]);
                if (network.Bias) kept.Add(ofUnit[fanIn]);
            }

            next += units * stride;
            keptSources = keptUnits;
        }

        return kept.ToArray();
    }
}
