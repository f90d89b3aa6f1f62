using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Trap.Scoring;
using static Demon.Feedback.CSource;
using static Demon.Feedback.NetworkKeys;

namespace Demon.Trap.Kinds;

/// <summary>kind = "network": see <see cref="NetworkShape"/>.</summary>
internal sealed class NetworkKind : ProtocolKind
{
    public const string Word = "network";

    public override string Name => Word;

    public override Type ShapeType => typeof(NetworkShape);

    public override IReadOnlyList<Key> Keys => [Hidden, Bias, LayerNorm, Symmetric, LinearPath];

    public override string ParametersAre => "check protocol.inputs, hidden, bias and linear_path";

    public override (ProtocolShape Shape, double[]? Parameters) Read(ProtocolSource source)
    {
        RawSettings settings = source.Settings;
        NetworkShape shape = ShapeIn(settings);
        double[]? parameters = ProtocolKeys.ParametersIn(settings);
        if (parameters is null || parameters.Length == shape.ParameterCount) return (shape, parameters);

        // Weights from elsewhere come without a linear path.
        NetworkShape pathless = shape with { LinearPath = false };
        bool fitWithoutPath = parameters.Length == pathless.ParameterCount;
        if (fitWithoutPath && settings[LinearPath] is null) return (pathless, parameters);

        if (settings.Overruling(ProtocolKeys.Parameters, [.. Keys]) is { } change)
        {
            source.Notes.Add(ProtocolKeys.NoteOnDropped(settings[ProtocolKeys.Parameters]!, change));
            return (shape, null);
        }

        throw WrongCount(shape, settings, fitWithoutPath ? ". They fit with protocol.linear_path = false." : $": {ParametersAre}.");
    }

    public override IEnumerable<(Key Key, object? Value)> Write(ProtocolShape shape, double[]? parameters, Apparatus apparatus)
    {
        var network = (NetworkShape)shape;
        return
        [
            (Hidden, ProtocolKeys.List(network.Hidden.Select(width => (long)width))),
            Bias.Holding(network.Bias),
            LayerNorm.Holding(network.LayerNorm),
            Symmetric.Holding(network.Symmetric),
            LinearPath.Holding(network.LinearPath),
        ];
    }

    public override void CheckUnusedKeys(ProtocolSource source, ProtocolKind inUse)
    {
        // A bad value is a mistake even where it is not used.
        ShapeIn(source.Settings);
        base.CheckUnusedKeys(source, inUse);
    }

    public override SearchSpace RandomStart(ProtocolShape shape, Apparatus apparatus, NormalStream random)
    {
        var network = (NetworkShape)shape;
        SearchSpace space = ProtocolSpace.NearZero(network.ParameterCount, random);
        int gains = network.PathGains;
        for (int i = 0; i < gains; i++) space.Scales[i] = ProtocolSpace.ScaleOfGain(network.Inputs[i], apparatus);
        RandomiseLayers(network, random, space.Start.AsSpan(gains), space.Scales.AsSpan(gains));
        return space with { Leading = gains, LeadingGenerations = Math.Min(400, 10 * gains * (gains + 1)) };
    }

    public override string Describe(ProtocolShape shape)
    {
        var network = (NetworkShape)shape;
        List<string> features = [$"hidden layers [{string.Join(", ", network.Hidden)}]"];
        if (network.Bias) features.Add("biases");
        if (network.LayerNorm) features.Add("layer normalisation");
        if (network.LinearPath) features.Add("linear path");
        return $"a network of {InputsText(shape)} ({string.Join(", ", features)})";
    }

    public override string RuleInC(Protocol protocol)
    {
        var shape = (NetworkShape)protocol.Shape;
        string path = shape.LinearPath ? "demon_dot(demon_parameters, u, DEMON_INPUTS) + " : "";
        return $$"""
            {{NetworkSource.LayersInC(shape, shape.PathGains)}}

            {{RuleSignature}}
            {
                return {{path}}{{NetworkSource.OutputInC(shape, "0")}};
            }
            """;
    }

    /// <summary>Weights of variance 1/fan-in. The output starts small, and silent beside a linear path, which is searched first.</summary>
    private static void RandomiseLayers(NetworkShape shape, NormalStream random, Span<double> values, Span<double> scales)
    {
        double outputSize = shape.LinearPath ? 0 : 0.1;
        double outputScale = shape.LinearPath ? 0.25 : 1;
        double hiddenScale = shape.LinearPath ? ProtocolSpace.OrderOne : 1;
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

    private static NetworkShape ShapeIn(RawSettings settings)
    {
        var shape = new NetworkShape(ProtocolSection.InputsIn(settings), HiddenIn(settings))
        {
            Bias = Bias.In(settings),
            LayerNorm = LayerNorm.In(settings),
            Symmetric = Symmetric.In(settings),
            LinearPath = LinearPath.In(settings),
        };
        if (shape.ParameterCount <= ProtocolShape.MaxParameters) return shape;
        throw settings[Hidden]!.Refusal(
            FormattableString.Invariant($"makes {shape.ParameterCount:N0} parameters. The limit is {ProtocolShape.MaxParameters:N0}."));
    }
}
