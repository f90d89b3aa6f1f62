using Demon.Experiments.Settings;

namespace Demon.Experiments.Sections;

/// <summary>The keys of [protocol].</summary>
internal static class ProtocolKeys
{
    public const string Section = "protocol";

    public static readonly Key Kind = new("protocol.kind", "network, threshold, linear, table");

    public static readonly Key Inputs = new("protocol.inputs", "x, v, trap (x0 before the move), and older ones: x[-1], v[-2] ...");

    public static readonly Key Hidden = new("protocol.hidden", "units in each hidden layer");

    public static readonly Key<bool> Bias = new("protocol.bias", KeyType.Truth, false, "whether units have biases");

    public static readonly Key<bool> LayerNorm = new("protocol.layer_norm", KeyType.Truth, false, "normalise each layer before its tanh");

    public static readonly Key<bool> Symmetric = new("protocol.symmetric", KeyType.Truth, true, "f(-u) = -f(u)");

    public static readonly Key<bool> LinearPath = new("protocol.linear_path", KeyType.Truth, true, "add a linear term around the network");

    public static readonly Key Table = new("protocol.table", "for kind = \"table\"") { Example = "\"file.csv\"" };

    public static readonly Key Axes = new("protocol.axes", "a table's grid points along each input") { ItemsOnALine = 1 };

    public static readonly Key Parameters =
        new("protocol.parameters", "what evaluate uses and train starts from") { Example = "[...]", ItemsOnALine = 4 };

    public static IReadOnlyList<Key> All { get; } = [Kind, Inputs, Hidden, Bias, LayerNorm, Symmetric, LinearPath, Table, Axes, Parameters];
}
