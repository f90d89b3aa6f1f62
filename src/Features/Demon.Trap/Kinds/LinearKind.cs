using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;
using Demon.Trap.Exports;
using Demon.Trap.Scoring;

namespace Demon.Trap.Kinds;

/// <summary>kind = "linear": see <see cref="LinearShape"/>.</summary>
internal sealed class LinearKind : ProtocolKind
{
    public override string Name => "linear";

    public override Type ShapeType => typeof(LinearShape);

    public override string ParametersAre => "a gain for each input";

    public override (ProtocolShape Shape, double[]? Parameters) Read(ProtocolSource source)
    {
        var shape = new LinearShape(ProtocolSection.InputsIn(source.Settings));
        return (shape, ParametersFor(shape, source.Settings));
    }

    public override SearchSpace RandomStart(ProtocolShape shape, Apparatus apparatus, NormalStream random) =>
        ProtocolSpace.OfGains(shape.Inputs, apparatus, random);

    public override string Describe(ProtocolShape shape) => $"a linear protocol of {InputsText(shape)}";

    public override LinearFilter AsFilter(Protocol protocol)
    {
        var filter = new LinearFilter([1]);
        foreach ((Input input, double gain) in protocol.Shape.Inputs.Zip(protocol.Parameters)) filter.AddUnfiltered(input, gain);
        return filter;
    }

    public override string RuleInC(Protocol protocol) => $$"""
        {{CSource.Dot}}

        {{CSource.RuleSignature}}
        {
            return demon_dot(demon_parameters, u, DEMON_INPUTS);
        }
        """;
}
