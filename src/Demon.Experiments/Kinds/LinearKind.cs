using Demon.Experiments.Exchange;
using Demon.Experiments.Sections;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Kinds;

/// <summary>kind = "linear": see <see cref="LinearShape"/>.</summary>
internal sealed class LinearKind : ProtocolKind
{
    public override string Name => "linear";

    public override Type ShapeType => typeof(LinearShape);

    public override string ParametersAre => "a gain for each input";

    public override (ProtocolShape Shape, double[]? Parameters) Read(ProtocolSource source)
    {
        var shape = new LinearShape(ProtocolKeys.InputsIn(source.Settings));
        return (shape, ParametersFor(shape, source.Settings));
    }

    public override string Describe(ProtocolShape shape) => $"a linear protocol of {InputsText(shape)}";

    public override string RuleInC(Protocol protocol) => $$"""
        {{CSource.Dot}}

        {{CSource.RuleSignature}}
        {
            return demon_dot(demon_parameters, u, DEMON_INPUTS);
        }
        """;
}
