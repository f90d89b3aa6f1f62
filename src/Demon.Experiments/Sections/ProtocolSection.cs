using Demon.Experiments.Exchange;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Sections;

/// <summary>[protocol]: a shape, and perhaps its parameters.</summary>
internal static class ProtocolSection
{
    /// <summary>Of a parameter or a grid point. The kernel holds them in single precision.</summary>
    public static readonly Limits Magnitude = new(-1e30, 1e30);

    private static readonly Key[] NetworkKeys =
        [ProtocolKeys.Hidden, ProtocolKeys.Bias, ProtocolKeys.LayerNorm, ProtocolKeys.Symmetric, ProtocolKeys.LinearPath];

    /// <summary>Drops what made sense only for the protocol that the overrides replace.</summary>
    public static RawSettings WithoutLeftovers(RawSettings given, RawSettings overrides, List<string> notes)
    {
        if (overrides[ProtocolKeys.Table] is not null) return given.Where(key => key.Section != ProtocolKeys.Section);
        Setting? change = overrides[ProtocolKeys.Kind] is not null && KindOf(overrides) != KindOf(given) ? overrides[ProtocolKeys.Kind]
            : overrides[ProtocolKeys.Inputs] is not null && KindOf(given) is "network" or "linear"
                && !InputsOf(overrides).SequenceEqual(InputsOf(given))
                ? overrides[ProtocolKeys.Inputs]
                : null;
        if (change is null) return given;
        if (given[ProtocolKeys.Parameters] is { } dropped && overrides[ProtocolKeys.Parameters] is null)
            notes.Add(Dropped(dropped, change));
        return KindOf(given.With(overrides)) == "table" ? given.Without(ProtocolKeys.Parameters, ProtocolKeys.Inputs)
            : given.Without(ProtocolKeys.Parameters, ProtocolKeys.Table, ProtocolKeys.Axes);
    }

    public static (ProtocolShape Shape, double[]? Parameters) Read(RawSettings settings, SiScale scale, List<string> notes)
    {
        string kind = KindOf(settings);
        if (kind != "table" && (settings[ProtocolKeys.Table] ?? settings[ProtocolKeys.Axes]) is { } table)
            throw table.Refusal($"is for protocol.kind = \"table\", but the kind is \"{kind}\". Change the kind, or remove this key.");

        // Read whatever the kind: a file may keep these keys while it tries another, but a bad value is still a mistake.
        NetworkShape network = NetworkOf(settings);
        if (kind != "network")
            notes.AddRange(
                NetworkKeys.Where(key => settings[key]?.Layer > 0).Select(key => $"{key.Name} has no effect on a {kind} protocol."));
        if (kind == "threshold" && settings[ProtocolKeys.Inputs] is not null
            && !network.Inputs.ToHashSet().SetEquals(new ThresholdShape().Inputs))
            notes.Add("protocol.inputs has no effect on a threshold protocol, which reads x and trap.");
        if (settings[ProtocolKeys.Table] is { } file)
        {
            if ((settings[ProtocolKeys.Parameters] ?? settings[ProtocolKeys.Axes]) is { } surplus)
                throw surplus.Refusal("cannot be set beside protocol.table, which holds it.");
            return TableOf(file, settings[ProtocolKeys.Inputs], network.Inputs, scale);
        }

        ProtocolShape shape = kind switch
        {
            "network" => network,
            "linear" => new LinearShape(network.Inputs),
            "threshold" => new ThresholdShape(),
            _ => GridOf(settings, network.Inputs),
        };
        if (settings[ProtocolKeys.Parameters] is not { } given) return (shape, null);
        double[] parameters = [.. given.Items().Select(item => item.Number(Magnitude))];
        if (parameters.Length == shape.ParameterCount) return (shape, parameters);
        NetworkShape pathless = network with { LinearPath = false };
        bool fitsWithoutPath = kind == "network" && parameters.Length == pathless.ParameterCount;
        if (fitsWithoutPath && settings[ProtocolKeys.LinearPath] is null) return (pathless, parameters);
        if (kind != "network" || settings.Overruling(ProtocolKeys.Parameters, NetworkKeys) is not { } change)
        {
            throw given.Refusal($"has {parameters.Length} numbers, but this {kind} protocol takes {shape.ParameterCount}" + kind switch
            {
                "linear" => ": a gain for each input.",
                "threshold" => ": [h, L].",
                "table" => ": a value for each point of the grid.",
                _ => fitsWithoutPath ? ". They fit with protocol.linear_path = false."
                    : ". Check protocol.inputs, hidden, bias and linear_path.",
            });
        }

        notes.Add(Dropped(given, change));
        return (shape, null);
    }

    public static IEnumerable<(Key, object?)> Write(ProtocolShape shape, double[]? parameters)
    {
        var network = shape as NetworkShape;
        return
        [
            (ProtocolKeys.Kind, KindOf(shape)),
            (ProtocolKeys.Inputs, List(shape.Inputs.Select(input => input.ToString()))),
            (ProtocolKeys.Hidden, List(network?.Hidden.Select(width => (long)width))),
            (ProtocolKeys.Bias, network?.Bias),
            (ProtocolKeys.LayerNorm, network?.LayerNorm),
            (ProtocolKeys.Symmetric, network?.Symmetric),
            (ProtocolKeys.LinearPath, network?.LinearPath),
            (ProtocolKeys.Table, null),
            (ProtocolKeys.Axes, List((shape as TableShape)?.Axes.Select(List))),
            (ProtocolKeys.Parameters, List(parameters)),
        ];
    }

    public static string KindOf(ProtocolShape shape) =>
        shape switch { NetworkShape => "network", LinearShape => "linear", ThresholdShape => "threshold", _ => "table" };

    private static string KindOf(RawSettings settings) =>
        settings[ProtocolKeys.Kind]?.Choice("network", "threshold", "linear", "table")
            ?? ((settings[ProtocolKeys.Table] ?? settings[ProtocolKeys.Axes]) is null ? "network" : "table");

    private static object[]? List<T>(IEnumerable<T>? items) => items?.Cast<object>().ToArray();

    private static string Dropped(Setting parameters, Setting change) =>
        $"protocol.parameters of {parameters.Origin} is not used, since {change.Origin} changes {change.Key.Name}.";

    private static List<Input> InputsOf(RawSettings settings)
    {
        if (settings[ProtocolKeys.Inputs] is not { } given) return [Input.V];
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

    private static NetworkShape NetworkOf(RawSettings settings)
    {
        int[] hidden =
            settings[ProtocolKeys.Hidden] is { } given ? [.. given.Items().Select(item => (int)item.Whole(1, NetworkShape.MaxWidth))]
            : [8, 8];
        if (hidden.Length > NetworkShape.MaxLayers)
            throw settings[ProtocolKeys.Hidden]!.Refusal($"may have at most {NetworkShape.MaxLayers} layers.");
        var network = new NetworkShape(InputsOf(settings), hidden)
        {
            Bias = ProtocolKeys.Bias.In(settings),
            LayerNorm = ProtocolKeys.LayerNorm.In(settings),
            Symmetric = ProtocolKeys.Symmetric.In(settings),
            LinearPath = ProtocolKeys.LinearPath.In(settings),
        };
        return network.ParameterCount <= ProtocolShape.MaxParameters ? network : throw settings[ProtocolKeys.Hidden]!.Refusal(
            FormattableString.Invariant($"makes {network.ParameterCount:N0} parameters. The limit is {ProtocolShape.MaxParameters:N0}."));
    }

    private static (ProtocolShape, double[]) TableOf(Setting file, Setting? named, IReadOnlyList<Input> inputs, SiScale scale)
    {
        string path = file.FilePath();
        if (!Path.Exists(path)) throw file.Refusal($"names {path}, which does not exist.");
        Physics.Protocol table = TableFile.Parse(TextFile.Read(path), path, scale, named is null ? null : inputs);
        return named is null || inputs.ToHashSet().SetEquals(table.Shape.Inputs) ? (table.Shape, table.Parameters) : throw named.Refusal(
            $"names {string.Join(", ", inputs)}, but the columns of {path} are {string.Join(", ", table.Shape.Inputs)}. " +
            "Correct it or remove it.");
    }

    private static TableShape GridOf(RawSettings settings, IReadOnlyList<Input> inputs)
    {
        Setting given = settings[ProtocolKeys.Axes]
            ?? throw settings[ProtocolKeys.Kind]!.Refusal("is \"table\", which needs protocol.table = \"file.csv\".");
        double[][] axes = [.. given.Items().Select(axis => axis.Items().Select(point => point.Number(Magnitude)).ToArray())];
        if (axes.Length != inputs.Count || axes.Length > 2)
            throw given.Refusal("must hold one list of points for each of one or two inputs.");
        if (axes.Any(axis => axis.Length < 2 || axis.Zip(axis.Skip(1)).Any(pair => (float)pair.First >= (float)pair.Second)))
            throw given.Refusal("needs two or more increasing points along each input, distinct in single precision.");
        long points = axes.Aggregate(1L, (count, axis) => count * axis.Length);
        if (points > ProtocolShape.MaxParameters)
            throw given.Refusal($"makes {points} points. The limit is {ProtocolShape.MaxParameters}.");
        return settings[ProtocolKeys.Parameters] is not null ? new TableShape(inputs, axes)
            : throw given.Refusal("needs protocol.parameters: a value for each point.");
    }
}
