using Demon.Experiments.Kinds;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Sections;

/// <summary>The keys of [protocol] that every <see cref="ProtocolKind"/> has.</summary>
internal static class ProtocolKeys
{
    public const string Section = "protocol";

    public static readonly Key Kind = new("protocol.kind", string.Join(", ", ProtocolKindTable.Names));

    public static readonly Key Inputs = new("protocol.inputs", "x, v, trap (x0 before the move), and older ones: x[-1], v[-2] ...");

    public static readonly Key Parameters =
        new("protocol.parameters", "what evaluate uses and train starts from") { Example = "[...]", ItemsOnALine = 4 };

    /// <summary>These and the keys of every kind, in the order of a written file.</summary>
    public static IReadOnlyList<Key> All => [Kind, Inputs, .. ProtocolKindTable.All.SelectMany(kind => kind.Keys), Parameters];

    /// <summary>Without protocol.kind it is a table if one is given, and otherwise a network.</summary>
    public static ProtocolKind KindIn(RawSettings settings)
    {
        string implied = TableKind.GivenIn(settings) is null ? NetworkKind.Word : TableKind.Word;
        return ProtocolKindTable.Named(settings[Kind]?.Choice(ProtocolKindTable.Names) ?? implied);
    }

    public static List<Input> InputsIn(RawSettings settings)
    {
        if (settings[Inputs] is not { } given) return [Input.V];
        List<Input> inputs = [];
        foreach (string name in given.Items().Select(item => item.Text()))
        {
            if (!Input.TryParse(name, out Input input))
            {
                throw given.Refusal(
                    $"cannot hold \"{Spelling.Excerpt(name)}\". " +
                    $"Use x, v, trap (which is x0), or an older reading from x[-1] to x[-{Input.MaxAge}].");
            }

            if (inputs.Contains(input)) throw given.Refusal($"holds {input} twice.");
            inputs.Add(input);
        }

        return inputs.Count > 0 ? inputs : throw given.Refusal("must name at least one input, such as [\"v\"].");
    }

    public static double[]? ParametersIn(RawSettings settings) => settings[Parameters] is { } given ? Numbers(given) : null;

    /// <summary>A list of numbers that the kernel can hold.</summary>
    public static double[] Numbers(Setting list) => [.. list.Items().Select(item => item.Number(ProtocolSection.Magnitude))];

    /// <summary>Items as a <see cref="Setting.Value"/>.</summary>
    public static object[] List<T>(IEnumerable<T> items) => [.. items.Cast<object>()];
}
