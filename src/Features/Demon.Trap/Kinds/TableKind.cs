using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;
using Demon.Trap.Scoring;
using Demon.Trap.Tables;

namespace Demon.Trap.Kinds;

/// <summary>kind = "table": see <see cref="TableShape"/>. It is read from a CSV file, and written out as axes and parameters.</summary>
internal sealed class TableKind : ProtocolKind
{
    public const string Word = "table";

    public static readonly Key Table = new("protocol.table", "for kind = \"table\"") { Example = "\"file.csv\"", GivesParameters = true };

    public static readonly Key Axes =
        new("protocol.axes", "a table's grid points along each input") { ItemsOnALine = 1, GivesParameters = true };

    public override string Name => Word;

    public override Type ShapeType => typeof(TableShape);

    public override IReadOnlyList<Key> Keys => [Table, Axes];

    public override string ParametersAre => "a value for each point of the grid";

    /// <summary>The setting that makes the protocol a table, if there is one.</summary>
    public static Setting? GivenIn(RawSettings settings) => settings[Table] ?? settings[Axes];

    public override (ProtocolShape Shape, double[]? Parameters) Read(ProtocolSource source)
    {
        if (source.Settings[Table] is { } file) return FromFile(file, source);
        TableShape shape = FromAxes(source.Settings);
        return (shape, ParametersFor(shape, source.Settings));
    }

    public override IEnumerable<(Key Key, object? Value)> Write(ProtocolShape shape, double[]? parameters, Apparatus apparatus) =>
        [(Axes, ProtocolKeys.List(((TableShape)shape).Axes.Select(ProtocolKeys.List)))];

    public override void CheckUnusedKeys(ProtocolSource source, ProtocolKind inUse)
    {
        if (GivenIn(source.Settings) is not { } given) return;
        throw given.Refusal($"is for protocol.kind = \"table\", but the kind is \"{inUse.Name}\". Change the kind, or remove this key.");
    }

    /// <summary>Other names for its inputs leave its values as they are. Another order would give each input the other's axis.</summary>
    public override bool InputsDiffer(RawSettings before, RawSettings after)
    {
        if (before[Axes] is null || before[ProtocolSection.Inputs] is null || after[ProtocolKeys.Parameters] is not null) return false;
        List<Input> old = ProtocolSection.InputsIn(before);
        bool moves = ProtocolSection.InputsIn(after).Index().Any(now => old.Contains(now.Item) && old.IndexOf(now.Item) != now.Index);
        if (!moves) return false;
        throw after[ProtocolSection.Inputs]!.Refusal(
            $"would give one input the axis of another. The table's axes are {string.Join(", ", old)}: keep that order.");
    }

    public override SearchSpace RandomStart(ProtocolShape shape, Apparatus apparatus, NormalStream random) =>
        ProtocolSpace.NearZero(shape.ParameterCount, random);

    public override string Describe(ProtocolShape shape) => $"a table of {InputsText(shape)}";

    public override IEnumerable<string> Warnings(Protocol protocol, Apparatus apparatus, Measurement measured)
    {
        double rounding = ((TableShape)protocol.Shape).Rounding(protocol.Parameters);
        if (rounding <= 0.01 * measured.TrapRms) yield break;
        yield return "The table's cell around zero is so wide that rounding moves the trap by up to " +
            $"{NumberText.Rounded(rounding, 1)} sigma, so this result is not that of the table. Add points near the readings that occur.";
    }

    public override string RuleInC(Protocol protocol)
    {
        var shape = (TableShape)protocol.Shape;
        int columns = shape.Axes[^1].Length;
        string body = shape.Axes.Count == 1 ? "return demon_along(demon_parameters + row, down);" : $"""
            demon_real across;
                const demon_real *corner = demon_parameters + row * {columns} + demon_locate(demon_axis_1, {columns}, u[1], &across);
                demon_real rows[2] = {"{"}demon_along(corner, across), demon_along(corner + {columns}, across){"}"};
                return demon_along(rows, down);
            """;
        return $$"""
            {{string.Join("\n\n", shape.Axes.Select((axis, i) => CSource.Array($"axis_{i}", axis)))}}

            /* The cell that holds an input, and how far along it the input lies; clamped at the ends. */
            static inline long demon_locate(const demon_real *axis, long points, demon_real input, demon_real *fraction)
            {
                long cell = 0;
                for (long range = points - 1; range > 1; range -= range / 2)
                    if (axis[cell + range / 2] <= input) cell += range / 2;
                *fraction = input <= axis[cell] ? 0 : input >= axis[cell + 1] ? 1 : (input - axis[cell]) / (axis[cell + 1] - axis[cell]);
                return cell;
            }

            static inline demon_real demon_along(const demon_real *ends, demon_real fraction)
            {
                return ends[0] + fraction * (ends[1] - ends[0]);
            }

            {{CSource.RuleSignature}}
            {
                demon_real down;
                long row = demon_locate(demon_axis_0, {{shape.Axes[0].Length}}, u[0], &down);
                {{body}}
            }
            """;
    }

    private static (ProtocolShape Shape, double[] Parameters) FromFile(Setting file, ProtocolSource source)
    {
        RawSettings settings = source.Settings;
        if ((settings[ProtocolKeys.Parameters] ?? settings[Axes]) is { } surplus)
            throw surplus.Refusal("cannot be set beside protocol.table, which holds it.");
        string path = file.FilePath();
        if (!Path.Exists(path)) throw file.Refusal($"names {path}, which does not exist.");

        Setting? named = settings[ProtocolSection.Inputs];
        List<Input>? inputs = named is null ? null : ProtocolSection.InputsIn(settings);
        Protocol table = TableFile.Parse(TextFile.Read(path), path, source.Scale, inputs, source.Notes);
        if (inputs is null || inputs.ToHashSet().SetEquals(table.Shape.Inputs)) return (table.Shape, table.Parameters);
        throw named!.Refusal(
            $"names {string.Join(", ", inputs)}, but the columns of {path} are {string.Join(", ", table.Shape.Inputs)}. " +
            "Correct it or remove it.");
    }

    private static TableShape FromAxes(RawSettings settings)
    {
        if (settings[Axes] is not { } given)
            throw settings[ProtocolSection.Kind]!.Refusal("is \"table\", which needs protocol.table = \"file.csv\".");
        List<Input> inputs = ProtocolSection.InputsIn(settings);
        double[][] axes = [.. given.Items().Select(ProtocolKeys.Numbers)];
        if (axes.Length != inputs.Count || axes.Length > 2)
            throw given.Refusal("must hold one list of points for each of one or two inputs.");
        if (!axes.All(IsIncreasing))
            throw given.Refusal("needs two or more increasing points along each input, distinct in single precision.");

        long points = axes.Aggregate(1L, (count, axis) => count * axis.Length);
        if (points > ProtocolShape.MaxParameters)
            throw given.Refusal($"makes {points} points. The limit is {ProtocolShape.MaxParameters}.");
        if (settings[ProtocolKeys.Parameters] is null) throw given.Refusal("needs protocol.parameters: a value for each point.");
        return new TableShape(inputs, axes);
    }

    private static bool IsIncreasing(double[] axis) =>
        axis.Length >= 2 && axis.Zip(axis.Skip(1)).All(pair => (float)pair.First < (float)pair.Second);
}
