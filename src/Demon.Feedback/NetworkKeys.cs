using Demon.Experiments.Settings;
using Demon.Physics.Protocols;

namespace Demon.Feedback;

/// <summary>The keys of [protocol] that shape a network.</summary>
internal static class NetworkKeys
{
    public static readonly Key Hidden = new("protocol.hidden", "units in each hidden layer");

    public static readonly Key<bool> Bias = new("protocol.bias", KeyType.Truth, false, "whether units have biases");

    public static readonly Key<bool> LayerNorm = new("protocol.layer_norm", KeyType.Truth, false, "normalise each layer before its tanh");

    public static readonly Key<bool> Symmetric = new("protocol.symmetric", KeyType.Truth, true, "f(-u) = -f(u)");

    public static readonly Key<bool> LinearPath = new("protocol.linear_path", KeyType.Truth, true, "add a linear term around the network");

    /// <summary>The override, if any, that replaces a file's layers. [2, 3] and [3, 2] may take equally many parameters.</summary>
    public static Setting? ChangeOfLayers(RawSettings given, RawSettings overrides) =>
        overrides[Hidden] is { } change && given[Hidden] is not null && !HiddenIn(given).SequenceEqual(HiddenIn(overrides)) ? change : null;

    public static int[] HiddenIn(RawSettings settings)
    {
        if (settings[Hidden] is not { } given) return [8, 8];
        int[] widths = [.. given.Items().Select(item => (int)item.Whole(1, NetworkShape.MaxWidth))];
        if (widths.Length > NetworkShape.MaxLayers) throw given.Refusal($"may have at most {NetworkShape.MaxLayers} layers.");
        return widths;
    }
}
