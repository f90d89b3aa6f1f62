using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Kinds;

/// <summary>[protocol]: a shape, and perhaps its parameters. What depends on the kind is left to its <see cref="ProtocolKind"/>.</summary>
internal static class ProtocolSection
{
    public static readonly Key Kind = ProtocolReading.KindKey(ProtocolKindTable.All);

    public static readonly Key Inputs = new("protocol.inputs", "x, v, trap (x0 before the move), and older ones: x[-1], v[-2] ...");

    /// <summary>These and the keys of every kind, in the order of a written file.</summary>
    public static IReadOnlyList<Key> All =>
        [Kind, Inputs, .. ProtocolKindTable.All.SelectMany(kind => kind.Keys), ProtocolKeys.Parameters];

    /// <summary>Without protocol.kind it is a table if one is given, and otherwise a network.</summary>
    public static ProtocolKind KindIn(RawSettings settings)
    {
        string implied = TableKind.GivenIn(settings) is null ? NetworkKind.Word : TableKind.Word;
        return ProtocolReading.KindOf(settings[Kind], ProtocolKindTable.All) ?? ProtocolKindTable.All.Single(kind => kind.Name == implied);
    }

    public static List<Input> InputsIn(RawSettings settings)
    {
        static Input? Parse(string name) => Input.TryParse(name, out Input input) ? input : null;
        if (settings[Inputs] is not { } given) return [Input.V];
        return ProtocolReading.Inputs(given, Parse, input => $"{input}", "Use x, v, trap (which is x0), or an older reading", Input.V);
    }

    /// <summary>Drops what made sense only for the protocol that the overrides replace.</summary>
    public static RawSettings WithoutLeftovers(RawSettings given, RawSettings overrides, List<string> notes)
    {
        // A table's file holds a whole protocol.
        if (overrides[TableKind.Table] is not null) return given.Where(key => key.Section != ProtocolKeys.Section);

        if (ChangeOfProtocol(given, overrides) is not { } change) return given;
        RawSettings kept = ProtocolReading.WithoutParameters(given, overrides, change, notes);
        bool becomesTable = KindIn(given.With(overrides)) is TableKind;
        return becomesTable ? kept.Without(Inputs) : kept.Without(TableKind.Table, TableKind.Axes);
    }

    public static (ProtocolShape Shape, double[]? Parameters) Read(ProtocolSource source)
    {
        ProtocolKind kind = KindIn(source.Settings);

        // A Kalman filter is the best controller only for an apparatus that is known exactly.
        if (kind is KalmanKind && source.Tolerance is not null && source.Settings[ProtocolKeys.Parameters] is null)
            kind = ProtocolKindTable.All.OfType<FilterKind>().Single();
        foreach (ProtocolKind other in ProtocolKindTable.All.Where(other => other != kind)) other.CheckUnusedKeys(source, kind);
        return kind.Read(source);
    }

    /// <summary>Every key of the section, with null for those that this protocol does not have.</summary>
    public static IEnumerable<(Key Key, object? Value)> Write(ProtocolShape shape, double[]? parameters, Apparatus apparatus)
    {
        ProtocolKind kind = ProtocolKindTable.Of(shape);
        var values = kind.Write(shape, parameters, apparatus).ToDictionary();
        values[Kind] = kind.Name;
        values[Inputs] = ProtocolKeys.List(kind.NamedInputs(shape).Select(input => input.ToString()));
        values[ProtocolKeys.Parameters] = parameters is null ? null : ProtocolKeys.List(parameters);
        return All.Select(key => (key, values.GetValueOrDefault(key)));
    }

    /// <summary>The override, if any, that makes it a protocol of another kind, of other inputs or of other layers.</summary>
    private static Setting? ChangeOfProtocol(RawSettings given, RawSettings overrides)
    {
        if (overrides[Kind] is { } kind && KindIn(overrides) != KindIn(given)) return kind;
        if (overrides[Inputs] is { } inputs && KindIn(given).InputsDiffer(given, overrides)) return inputs;
        return KindIn(given) is NetworkKind ? NetworkKeys.ChangeOfLayers(given, overrides) : null;
    }
}
