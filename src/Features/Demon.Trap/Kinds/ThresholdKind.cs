using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;
using Demon.Trap.Scoring;
using Demon.Trap.Tables;

namespace Demon.Trap.Kinds;

/// <summary>kind = "threshold": see <see cref="ThresholdShape"/>.</summary>
internal sealed class ThresholdKind : ProtocolKind
{
    public override string Name => "threshold";

    public override Type ShapeType => typeof(ThresholdShape);

    public override string ParametersAre => "[h, L]";

    /// <summary>It needs a sharp step in x.</summary>
    public override int[][] TableSizes => [[TableLayout.FinestAxis, 2]];

    public override bool HasTwoTraps => true;

    public override (ProtocolShape Shape, double[]? Parameters) Read(ProtocolSource source)
    {
        var shape = new ThresholdShape();
        RawSettings settings = source.Settings;
        if (settings[ProtocolSection.Inputs] is not null && !ProtocolSection.InputsIn(settings).ToHashSet().SetEquals(shape.Inputs))
            source.Notes.Add("protocol.inputs has no effect on a threshold protocol, which reads x and trap.");
        return (shape, ParametersFor(shape, settings));
    }

    public override bool InputsDiffer(RawSettings before, RawSettings after) => false;

    public override SearchSpace RandomStart(ProtocolShape shape, Apparatus apparatus, NormalStream random) =>
        new([1 + 0.25 * random.Next(), 1 + 0.25 * random.Next()], [ProtocolSpace.OrderOne, ProtocolSpace.OrderOne]);

    public override string Describe(ProtocolShape shape) => "the threshold protocol";

    public override string RuleInC(Protocol protocol) => $$"""
        {{CSource.RuleSignature}}
        {
            demon_real h = demon_parameters[0], l = demon_parameters[1];
            if (u[1] * l < 0) return u[0] > h ? l : -l;
            return u[0] < -h ? -l : l;
        }
        """;
}
