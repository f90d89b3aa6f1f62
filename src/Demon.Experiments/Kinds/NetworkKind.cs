using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Experiments.Power;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Physics;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Protocols;
using static Demon.Experiments.Exchange.CSource;

namespace Demon.Experiments.Kinds;

/// <summary>kind = "network": see <see cref="NetworkShape"/>.</summary>
internal sealed class NetworkKind : ProtocolKind
{
    public const string Word = "network";

    public static readonly Key Hidden = new("protocol.hidden", "units in each hidden layer");

    public static readonly Key<bool> Bias = new("protocol.bias", KeyType.Truth, false, "whether units have biases");

    public static readonly Key<bool> LayerNorm = new("protocol.layer_norm", KeyType.Truth, false, "normalise each layer before its tanh");

    public static readonly Key<bool> Symmetric = new("protocol.symmetric", KeyType.Truth, true, "f(-u) = -f(u)");

    public static readonly Key<bool> LinearPath = new("protocol.linear_path", KeyType.Truth, true, "add a linear term around the network");

    public override string Name => Word;

    public override Type ShapeType => typeof(NetworkShape);

    public override IReadOnlyList<Key> Keys => [Hidden, Bias, LayerNorm, Symmetric, LinearPath];

    public override string ParametersAre => "check protocol.inputs, hidden, bias and linear_path";

    /// <summary>The kernel's own, so that the controller runs the very function that was trained.</summary>
    private static string TanhInC => $$"""
        /* The rational approximation of tanh that the protocol was trained with. */
        static inline demon_real demon_tanh(demon_real x)
        {
            x = x > {{Real(TanhFit.Limit)}} ? {{Real(TanhFit.Limit)}} : x < {{Real(-TanhFit.Limit)}} ? {{Real(-TanhFit.Limit)}} : x;
            demon_real s = x * x;
            demon_real above = {{Real(TanhFit.N1)}} * s + {{Real(TanhFit.N0)}};
            demon_real below = (s + {{Real(TanhFit.D1)}}) * s + {{Real(TanhFit.D0)}};
            return x * (above / below + {{Real(TanhFit.K)}});
        }
        """;

    private static string NormaliseInC => $$"""


        /* Newton's method, after scaling into [1, 4]. */
        static inline demon_real demon_sqrt(demon_real x)
        {
            demon_real scale = 1, root = (demon_real)1.5;
            if (x < (demon_real)1e-30) return 0;
            for (int i = 0; i < 512 && x > 4; i++) { x /= 4; scale *= 2; }
            for (int i = 0; i < 512 && x < 1; i++) { x *= 4; scale /= 2; }
            for (int i = 0; i < 5; i++) root = (root + x / root) / 2;
            return root * scale;
        }

        static inline void demon_normalise(demon_real *sums, int count)
        {
            demon_real mean = 0;
            for (int i = 0; i < count; i++) mean += sums[i] / (demon_real)count;
            for (int i = 0; i < count; i++) sums[i] -= mean;
            demon_real deviation = demon_sqrt(demon_dot(sums, sums, count) / (demon_real)count) + {{Real(NetworkShape.NormFloor)}};
            for (int i = 0; i < count; i++) sums[i] /= deviation;
        }
        """;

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
            source.Notes.Add(ProtocolSection.NoteOnDropped(settings[ProtocolKeys.Parameters]!, change));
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

    /// <summary>One output of <see cref="LayersInC"/> for the inputs u.</summary>
    public static string OutputInC(NetworkShape shape, string output) => shape.Mirrored
        ? $"(demon_network(u, 1, {output}) - demon_network(u, -1, {output})) / 2"
        : $"demon_network(u, 1, {output})";

    /// <summary>The function demon_network, whose weights begin at this place in demon_parameters.</summary>
    public static string LayersInC(NetworkShape shape, int firstWeight)
    {
        int widest = shape.Hidden.Append(shape.Inputs.Count).Append(shape.Outputs).Max();
        return $$"""
            {{Dot}}

            {{TanhInC}}{{(shape.LayerNorm ? NormaliseInC : "")}}

            /* The network at sign times the inputs. */
            static inline demon_real demon_network(const demon_real *u, demon_real sign, int output)
            {
                static const int units[] = {{{string.Join(", ", shape.Hidden.Append(shape.Outputs))}}};
                const demon_real *weights = demon_parameters + {{firstWeight}};
                demon_real values[{{widest}}] = {0}, sums[{{widest}}] = {0};
                int count = {{shape.Inputs.Count}};
                for (int i = 0; i < count; i++) values[i] = sign * u[i];
                for (int layer = 0;; layer++) {
                    for (int i = 0; i < units[layer]; i++, weights += count{{(shape.Bias ? " + 1" : "")}})
                        sums[i] = demon_dot(weights, values, count){{(shape.Bias ? " + weights[count]" : "")}};
                    if (layer == {{shape.Hidden.Count}}) return sums[output];
                    count = units[layer];{{(shape.LayerNorm ? "\n        demon_normalise(sums, count);" : "")}}
                    for (int i = 0; i < count; i++) values[i] = demon_tanh(sums[i]);
                }
            }
            """;
    }

    public override string RuleInC(Protocol protocol)
    {
        var shape = (NetworkShape)protocol.Shape;
        return $$"""
            {{LayersInC(shape, shape.PathGains)}}

            {{RuleSignature}}
            {
                return {{(shape.LinearPath ? "demon_dot(demon_parameters, u, DEMON_INPUTS) + " : "")}}{{OutputInC(shape, "0")}};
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
        var shape = new NetworkShape(ProtocolKeys.InputsIn(settings), HiddenIn(settings))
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
