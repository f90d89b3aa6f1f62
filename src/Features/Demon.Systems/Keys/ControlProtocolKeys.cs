using Demon.Feedback;
using Demon.Physics.Protocols;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Keys;

internal static class ControlProtocolKeys
{
    public static readonly Key Table =
        new("protocol.table", "a row for each step, a column for each control") { Example = "\"steps.txt\"", GivesParameters = true };

    public static readonly Key Kind = ProtocolReading.KindKey(ControlKind.All);

    public static readonly Key Knots = new("protocol.knots", "times at which values are free; they are joined by straight lines");

    public static IEnumerable<Key> All =>
        [Kind, Knots, .. ControlNetworkKind.Keys, RuleKind.Rules, RuleKind.Free, Table, ControlOrder.Key, ProtocolKeys.Parameters];

    public static Key[] SizeKeys => [Kind, Knots, .. ControlNetworkKind.Keys, Table, TaskKeys.Steps];

    /// <summary>Drops what made sense only for the protocol that the overrides replace.</summary>
    public static RawSettings WithoutLeftovers(RawSettings given, RawSettings overrides, List<string> notes)
    {
        if (overrides[Table] is not null) return given.Where(key => key.Section != ProtocolKeys.Section || key == ControlOrder.Key);
        if (overrides[Kind] is { } kind && given[Kind] is not null && StatedKind(overrides) != StatedKind(given))
            return ProtocolReading.WithoutParameters(given, overrides, kind, notes).Without(Table, Knots)
                .Where(key => !RuleKind.Rules.Covers(key) && !RuleKind.Free.Covers(key));
        if (ControlOrder.Change(given, overrides) is not { } change) return given;
        return ProtocolReading.WithoutParameters(given, overrides, change, notes);
    }

    public static ControlKind KindIn(RawSettings settings, PotentialTask task)
    {
        ControlKind? stated = StatedKind(settings);
        if (settings[Table] is { } table && (stated == ControlKind.Network || stated == ControlKind.Formula))
            throw table.Refusal($"holds a schedule, but protocol.kind is \"{stated.Name}\". Remove one.");
        if (RuleKind.FirstKeyIn(settings) is { } rule)
        {
            bool isFormula = (stated ?? ControlKind.Formula) == ControlKind.Formula && settings[Table] is null;
            return isFormula ? ControlKind.Formula : throw rule.Refusal("needs protocol.kind = \"formula\", and no table.");
        }

        if (settings[Table] is not null) return ControlKind.StepTable;
        bool needsFeedback = !task.Kind.HasDuration && task.Controls.Any(control => !control.IsFixed);
        return stated ?? (needsFeedback || settings[ControlNetworkKind.Inputs] is not null ? ControlKind.Network : ControlKind.Schedule);
    }

    public static ControlShape ShapeIn(RawSettings settings, PotentialTask task, ControlKind kind, List<string> notes)
    {
        ControlShape shape = kind.ShapeIn(settings, task, (int?)settings[Knots]?.Whole(1, PotentialTask.MaxSteps), notes);
        if (shape.ParameterCount <= ProtocolShape.MaxParameters) return shape;
        throw settings.Latest(SizeKeys).Refusal(
            FormattableString.Invariant($"makes {shape.ParameterCount:N0} parameters. The limit is {ProtocolShape.MaxParameters:N0}."));
    }

    public static IEnumerable<(Key Key, object? Value)> Write(
        PotentialTask task, ControlKind kind, ControlShape shape, double[]? parameters)
    {
        yield return (Kind, kind.Name);
        foreach ((Key, object?) own in kind.Write(task, shape, parameters)) yield return own;
        if (task.Kind.HasDuration) yield return (Table, null);
        if (task.Controls.Count > (parameters is null ? 1 : 0))
            yield return (ControlOrder.Key, ProtocolKeys.List(ControlOrder.NamesOf(task.Controls)));
        if (kind != ControlKind.Formula) yield return (ProtocolKeys.Parameters, parameters is null ? null : ProtocolKeys.List(parameters));
    }

    private static ControlKind? StatedKind(RawSettings settings) => ProtocolReading.KindOf(settings[Kind], ControlKind.All);
}
