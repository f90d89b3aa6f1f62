using Demon.Physics.Protocols;

namespace Demon.Trap.Kinds;

/// <summary>Every kind of protocol.</summary>
internal static class ProtocolKindTable
{
    public static IReadOnlyList<ProtocolKind> All { get; } =
    [
        new NetworkKind(),
        new ThresholdKind(),
        new LinearKind(),
        new TableKind(),
        new KalmanKind(),
        new FilterKind(),
    ];

    public static ProtocolKind Of(ProtocolShape shape) => All.Single(kind => kind.ShapeType == shape.GetType());
}
