using Demon.Feedback;
using Demon.Physics.Protocols;
using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>The controls depend on inputs, through a linear path and a network.</summary>
internal sealed record ControlNetworkKind() : ControlKind("network")
{
    public static readonly Key Inputs = new("protocol.inputs", "t, x, v, the controls' names, and older readings: x[-1] ...");

    private const int UsualKnots = 8;

    private static readonly Input Time = new(Sensor.Time);
    private static readonly Key<bool> Bias = new("protocol.bias", KeyType.Truth, true, NetworkKeys.Bias.Comment);
    private static readonly Key<bool> Symmetric = new("protocol.symmetric", KeyType.Truth, false, "whether the network's part is odd");

    public static Key[] Keys => [Inputs, NetworkKeys.Hidden, Bias, NetworkKeys.LayerNorm, Symmetric, NetworkKeys.LinearPath];

    public override ControlShape ShapeIn(RawSettings settings, PotentialTask task, int? knots, List<string> notes)
    {
        if (task.Controls.Count == 0)
            throw (settings[ControlProtocolKeys.Kind] ?? settings[Inputs])!.Refusal("asks for a network, but [controls] is empty.");
        List<Input> inputs = settings[Inputs] is { } given ? InputsOf(given, task) : UsualInputs(task);
        var network = new NetworkShape([], settings[NetworkKeys.Hidden] is null ? [4] : NetworkKeys.HiddenIn(settings))
        {
            Bias = Bias.In(settings),
            LayerNorm = NetworkKeys.LayerNorm.In(settings),
            Symmetric = Symmetric.In(settings),
            LinearPath = NetworkKeys.LinearPath.In(settings),
        };
        return ControlShape.Feedback(task, inputs.Contains(Time) ? knots ?? UsualKnots : 1, inputs, network);
    }

    public override Setting? ChangeOfMeaning(RawSettings given, RawSettings overrides, PotentialTask task, ControlShape shape)
    {
        if (overrides[ProtocolKeys.Parameters] is not null) return null;
        if (overrides[Inputs] is not { } inputs) return NetworkKeys.ChangeOfLayers(given, overrides);
        IEnumerable<Input?> before = given[Inputs]?.Items().Select(item => Parse(item.Text(), task)) ?? UsualInputs(task).Cast<Input?>();
        return before.SequenceEqual(shape.Inputs.Cast<Input?>()) ? NetworkKeys.ChangeOfLayers(given, overrides) : inputs;
    }

    public override IEnumerable<(Key Key, object? Value)> Write(PotentialTask task, ControlShape shape) =>
    [
        .. base.Write(task, shape),
        (Inputs, ProtocolKeys.List(shape.Inputs.Select(task.NameOf))),
        (NetworkKeys.Hidden, ProtocolKeys.List((shape.Network?.Hidden ?? []).Select(width => (long)width))),
        Bias.Holding(shape.Network?.Bias ?? true),
        NetworkKeys.LayerNorm.Holding(shape.Network?.LayerNorm ?? false),
        Symmetric.Holding(shape.Network?.Symmetric ?? false),
        NetworkKeys.LinearPath.Holding(shape.Terms.Length > 1),
    ];

    private static List<Input> UsualInputs(PotentialTask task) =>
        [.. task.Kind.HasDeadline ? [Time] : Array.Empty<Input>(), .. task.Layout.Names.Select(Input.Parse)];

    private static List<Input> InputsOf(Setting given, PotentialTask task)
    {
        string[] names = [.. UsualInputs(task).Select(task.NameOf), .. ControlOrder.NamesOf(task.Controls)];
        string choices = $"This task has {string.Join(", ", names)}, and older readings";
        return ProtocolReading.Inputs(given, name => Parse(name, task), task.NameOf, choices, example: Input.X);
    }

    /// <summary>Gives null unless the task has such an input.</summary>
    private static Input? Parse(string name, PotentialTask task)
    {
        int control = task.Controls.ToList().FindIndex(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (control >= 0) return new Input(Sensor.Control) { Control = control };
        Input input = Time;
        bool isKnown = name is "t" or "T" || Input.TryParse(name, out input);
        return isKnown && UsualInputs(task).Contains(input with { Age = 0 }) ? input : null;
    }
}
