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
