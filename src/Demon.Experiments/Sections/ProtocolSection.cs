using Demon.Experiments.Kinds;
using Demon.Experiments.Settings;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Sections;

/// <summary>[protocol]: a shape, and perhaps its parameters. What depends on the kind is left to its <see cref="ProtocolKind"/>.</summary>
internal static class ProtocolSection
{
    /// <summary>Of a parameter or a grid point. The kernel holds them in single precision.</summary>
    public static readonly Limits Magnitude = new(-1e30, 1e30);

    /// <summary>Drops what made sense only for the protocol that the overrides replace.</summary>
    public static RawSettings WithoutLeftovers(RawSettings given, RawSettings overrides, List<string> notes)
    {
        // A table's file holds a whole protocol.
        if (overrides[TableKind.Table] is not null) return given.Where(key => key.Section != ProtocolKeys.Section);

        if (ChangeOfProtocol(given, overrides) is not { } change) return given;
        if (given[ProtocolKeys.Parameters] is { } dropped && overrides[ProtocolKeys.Parameters] is null)
            notes.Add(NoteOnDropped(dropped, change));

        RawSettings kept = given.Without(ProtocolKeys.Parameters);
        bool becomesTable = ProtocolKeys.KindIn(given.With(overrides)) is TableKind;
        return becomesTable ? kept.Without(ProtocolKeys.Inputs) : kept.Without(TableKind.Table, TableKind.Axes);
    }

    public static (ProtocolShape Shape, double[]? Parameters) Read(ProtocolSource source)
    {
        ProtocolKind kind = ProtocolKeys.KindIn(source.Settings);
        foreach (ProtocolKind other in ProtocolKindTable.All.Where(other => other != kind)) other.CheckUnusedKeys(source, kind);
        return kind.Read(source);
    }

    /// <summary>Every key of the section, with null for those that this protocol does not have.</summary>
    public static IEnumerable<(Key Key, object? Value)> Write(ProtocolShape shape, double[]? parameters, Apparatus apparatus)
    {
        ProtocolKind kind = ProtocolKindTable.Of(shape);
        var values = kind.Write(shape, parameters, apparatus).ToDictionary();
        values[ProtocolKeys.Kind] = kind.Name;
        values[ProtocolKeys.Inputs] = ProtocolKeys.List(kind.NamedInputs(shape).Select(input => input.ToString()));
        values[ProtocolKeys.Parameters] = parameters is null ? null : ProtocolKeys.List(parameters);
        return ProtocolKeys.All.Select(key => (key, values.GetValueOrDefault(key)));
    }

    public static string NoteOnDropped(Setting parameters, Setting change) =>
        $"protocol.parameters of {parameters.Origin} is not used, since {change.Origin} changes {change.Key.Name}.";

    /// <summary>The override, if any, that makes it a protocol of another kind, of other inputs or of other layers.</summary>
    private static Setting? ChangeOfProtocol(RawSettings given, RawSettings overrides)
    {
        if (overrides[ProtocolKeys.Kind] is { } kind && ProtocolKeys.KindIn(overrides) != ProtocolKeys.KindIn(given)) return kind;
        if (overrides[ProtocolKeys.Inputs] is { } inputs && ProtocolKeys.KindIn(given).InputsDiffer(given, overrides)) return inputs;
        return ProtocolKeys.KindIn(given) is NetworkKind ? NetworkKind.ChangeOfLayers(given, overrides) : null;
    }
}
