using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Feedback;
using Demon.Physics.Protocols;
using Demon.Systems.Exports;
using Demon.Systems.Model;
using Demon.Systems.Scoring;

namespace Demon.Systems.Keys;

internal enum ControlKind
{
    Schedule,
    Network,

    /// <summary>A schedule with a value for each step, which therefore decides how many steps there are.</summary>
    Table,
}

/// <summary>[protocol] for the controls of a potential.</summary>
internal static class ControlProtocolKeys
{
    public static readonly Key Table =
        new("protocol.table", "a row for each step, a column for each control") { Example = "\"steps.txt\"", GivesParameters = true };

    private const int ScheduleKnots = 16;
    private const int NetworkKnots = 8;

    private static readonly KeyType<ControlKind> KindType =
        KeyType.Choice(("schedule", ControlKind.Schedule), ("network", ControlKind.Network), ("table", ControlKind.Table));

    private static readonly Key Kind = new("protocol.kind", "schedule, network, table");

    private static readonly Key Inputs = new("protocol.inputs", "t, x, v, the controls' names, and older readings: x[-1] ...");

    private static readonly Key Knots = new("protocol.knots", "times at which values are free; they are joined by straight lines");

    private static readonly Key<bool> Bias = new("protocol.bias", KeyType.Truth, true, NetworkKeys.Bias.Comment);

    private static readonly Key<bool> Symmetric = new("protocol.symmetric", KeyType.Truth, false, "whether the network's part is odd");

    private static readonly Key[] KeysOfNetwork =
        [Inputs, NetworkKeys.Hidden, Bias, NetworkKeys.LayerNorm, Symmetric, NetworkKeys.LinearPath];

    public static IEnumerable<Key> All => [Kind, Knots, .. KeysOfNetwork, Table, ControlOrder.Key, ProtocolKeys.Parameters];

    /// <summary>The keys on which the number of parameters depends.</summary>
    public static Key[] SizeKeys => [Kind, Knots, .. KeysOfNetwork, Table, TaskKeys.Steps];

    /// <summary>Drops what made sense only for the protocol that the overrides replace.</summary>
    public static RawSettings WithoutLeftovers(RawSettings given, RawSettings overrides, List<string> notes)
    {
        if (overrides[Table] is not null) return given.Where(key => key.Section != ProtocolKeys.Section || key == ControlOrder.Key);
        Setting? kind = overrides[Kind] is { } now && given[Kind] is { } old && KindType.Read(now) != KindType.Read(old) ? now : null;
        if ((kind ?? ControlOrder.Change(given, overrides)) is not { } change) return given;
        if (given[ProtocolKeys.Parameters] is { } dropped && overrides[ProtocolKeys.Parameters] is null)
            notes.Add(ProtocolKeys.NoteOnDropped(dropped, change));
        return kind is null ? given.Without(ProtocolKeys.Parameters) : given.Without(ProtocolKeys.Parameters, Table, Knots);
    }

    /// <summary>The override, if any, that gives a network's parameters another meaning, even where their number stays.</summary>
    public static Setting? ChangeOfNetwork(RawSettings given, RawSettings overrides, PotentialTask task, ControlShape shape)
    {
        if (shape.IsSchedule || overrides[ProtocolKeys.Parameters] is not null) return null;
        if (overrides[Inputs] is not { } inputs) return NetworkKeys.ChangeOfLayers(given, overrides);
        IEnumerable<Signal?> before = given[Inputs]?.Items().Select(item => SignalOf(item.Text(), task)) ?? UsualInputs(task);
        return before.SequenceEqual(shape.Inputs) ? NetworkKeys.ChangeOfLayers(given, overrides) : inputs;
    }

    public static ControlKind KindIn(RawSettings settings, PotentialTask task)
    {
        if (settings[Table] is { } table)
        {
            bool isNetwork = settings[Kind] is { } stated && KindType.Read(stated) == ControlKind.Network;
            return isNetwork ? throw table.Refusal("holds a schedule, but protocol.kind is \"network\". Remove one.") : ControlKind.Table;
        }

        if (settings[Kind] is { } given) return KindType.Read(given);
        bool needsFeedback = !task.Timed && task.Controls.Any(control => !control.IsFixed);
        return needsFeedback || settings[Inputs] is not null ? ControlKind.Network : ControlKind.Schedule;
    }

    /// <summary>The values of a table, control by control.</summary>
    public static double[] TableIn(RawSettings settings, PotentialTask task, List<string> notes)
    {
        Setting asking = settings[Table] ?? settings[Kind]!;
        if (!task.Timed || task.Controls.Count == 0)
            throw asking.Refusal("asks for a table of steps, which needs a timed task with controls.");
        Setting? parameters = settings[ProtocolKeys.Parameters];
        if (settings[Table] is { } file)
        {
            if (parameters is not null) throw parameters.Refusal("cannot be set beside protocol.table, which holds it.");
            string path = file.FilePath();
            if (!Path.Exists(path)) throw file.Refusal($"names {path}, which does not exist.");
            return StepsFile.Parse(TextFile.Read(path), path, task, notes);
        }

        double[] values =
            ProtocolKeys.Numbers(parameters ?? throw asking.Refusal("is \"table\", which needs protocol.table = \"steps.txt\"."));
        (int rows, int surplus) = Math.DivRem(values.Length, task.Controls.Count);
        if (surplus == 0 && rows is >= 1 and <= PotentialTask.MaxSteps) return values;
        throw parameters.Refusal($"must hold equally many values, from 1 to {PotentialTask.MaxSteps}, for each control.");
    }

    public static ControlShape ShapeIn(RawSettings settings, PotentialTask task, ControlKind kind, List<string> notes)
    {
        ControlShape shape = ShapeOfAnySize(settings, task, kind, notes);
        if (shape.ParameterCount <= ProtocolShape.MaxParameters) return shape;
        throw settings.Latest(SizeKeys).Refusal(
            FormattableString.Invariant($"makes {shape.ParameterCount:N0} parameters. The limit is {ProtocolShape.MaxParameters:N0}."));
    }

    /// <summary>Null if they are still to be found. A protocol that can only hold the controls at their start needs none.</summary>
    public static double[]? ParametersIn(
        RawSettings settings, PotentialTask task, ControlShape shape, Setting? changeOfNetwork, List<string> notes)
    {
        if (settings[ProtocolKeys.Parameters] is { } given)
        {
            double[] parameters = ProtocolKeys.Numbers(given);
            if (parameters.Length == shape.ParameterCount && changeOfNetwork is null) return parameters;
            Setting change = changeOfNetwork ?? settings.Overruling(ProtocolKeys.Parameters, SizeKeys) ?? throw given.Refusal(
                $"has {parameters.Length} numbers, but this protocol takes {shape.ParameterCount}" + (shape.IsSchedule
                    ? $": {shape.Knots.Length} (protocol.knots) for each control in turn."
                    : ". Check protocol.inputs, knots and hidden."));
            notes.Add(ProtocolKeys.NoteOnDropped(given, change));
        }

        bool isDetermined = shape.IsSchedule && (!task.Timed || task.Controls.All(control => control.IsFixed));
        return isDetermined ? ControlSpace.StraightLine(task, shape) : null;
    }

    public static IEnumerable<(Key Key, object? Value)> Write(
        PotentialTask task, ControlKind kind, ControlShape shape, double[]? parameters)
    {
        yield return (Kind, KindType.Write(kind));
        if (task.Timed && kind != ControlKind.Table) yield return (Knots, (long)shape.Knots.Length);
        if (kind == ControlKind.Network)
        {
            yield return (Inputs, ProtocolKeys.List(shape.Inputs.Select(input => input.Name(task))));
            yield return (NetworkKeys.Hidden, ProtocolKeys.List((shape.Network?.Hidden ?? []).Select(width => (long)width)));
            yield return Bias.Holding(shape.Network?.Bias ?? true);
            yield return NetworkKeys.LayerNorm.Holding(shape.Network?.LayerNorm ?? false);
            yield return Symmetric.Holding(shape.Network?.Symmetric ?? false);
            yield return NetworkKeys.LinearPath.Holding(shape.Terms.Length > 1);
        }

        if (task.Timed) yield return (Table, null);
        if (task.Controls.Count > (parameters is null ? 1 : 0))
            yield return (ControlOrder.Key, ProtocolKeys.List(ControlOrder.NamesOf(task.Controls)));
        yield return (ProtocolKeys.Parameters, parameters is null ? null : ProtocolKeys.List(parameters));
    }

    private static ControlShape ShapeOfAnySize(RawSettings settings, PotentialTask task, ControlKind kind, List<string> notes)
    {
        int? knots = (int?)settings[Knots]?.Whole(1, PotentialTask.MaxSteps);
        if (kind != ControlKind.Network)
        {
            notes.AddRange(KeysOfNetwork.Where(key => settings[key] is not null).Select(key => $"{key.Name} has no effect on a schedule."));
            return ControlShape.Schedule(task, kind == ControlKind.Table ? task.Steps : knots ?? ScheduleKnots);
        }

        if (task.Controls.Count == 0) throw (settings[Kind] ?? settings[Inputs])!.Refusal("asks for a network, but [controls] is empty.");
        List<Signal> inputs = InputsIn(settings, task);
        var network = new NetworkShape([], settings[NetworkKeys.Hidden] is null ? [4] : NetworkKeys.HiddenIn(settings))
        {
            Bias = Bias.In(settings),
            LayerNorm = NetworkKeys.LayerNorm.In(settings),
            Symmetric = Symmetric.In(settings),
            LinearPath = NetworkKeys.LinearPath.In(settings),
        };
        bool readsTime = inputs.Exists(input => input.Kind == SignalKind.Time);
        return ControlShape.Feedback(task, readsTime ? knots ?? NetworkKnots : 1, inputs, network);
    }

    private static List<Signal> UsualInputs(PotentialTask task)
    {
        List<Signal> usual = [new(SignalKind.Position)];
        if (task.Timed) usual.Insert(0, new(SignalKind.Time));
        if (!task.Overdamped) usual.Add(new(SignalKind.Velocity));
        return usual;
    }

    private static List<Signal> InputsIn(RawSettings settings, PotentialTask task)
    {
        List<Signal> usual = UsualInputs(task);
        if (settings[Inputs] is not { } given) return usual;

        List<Signal> inputs = [];
        foreach (string name in given.Items().Select(item => item.Text()))
        {
            Signal? input = SignalOf(name, task);
            if (input is null || (input.Kind != SignalKind.Control && !usual.Contains(input with { Index = 0 })))
            {
                string[] names = [.. usual.Select(signal => signal.Name(task)), .. task.Controls.Select(control => control.Name)];
                throw given.Refusal(
                    $"cannot hold \"{Spelling.Excerpt(name)}\". This task has {string.Join(", ", names)}, " +
                    $"and older readings from x[-1] to x[-{Input.MaxAge}].");
            }

            if (inputs.Contains(input)) throw given.Refusal($"holds {input.Name(task)} twice.");
            inputs.Add(input);
        }

        return inputs.Count > 0 ? inputs : throw given.Refusal("must name at least one input, such as [\"x\"].");
    }

    private static Signal? SignalOf(string name, PotentialTask task)
    {
        int control = task.Controls.ToList().FindIndex(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (control >= 0) return new Signal(SignalKind.Control, control);
        if (name is "t" or "T") return new Signal(SignalKind.Time);
        if (!Input.TryParse(name, out Input input) || input.Sensor == Sensor.Trap) return null;
        return new Signal(input.Sensor == Sensor.Position ? SignalKind.Position : SignalKind.Velocity, input.Age);
    }
}
