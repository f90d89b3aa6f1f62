using Demon.Feedback;
using Demon.Goals;
using Demon.Physics.Formulas;
using Demon.Physics.Protocols;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Keys;

/// <summary>The controls depend on inputs, through a linear path and a network.</summary>
internal sealed record ControlNetworkKind() : ControlKind("network")
{
    public const int MaxInputs = 128;

    public static readonly Key Inputs =
        new("protocol.inputs", "formulas of t, the coordinates, the controls and older readings: x[-1] ...");

    private const int UsualKnots = 8;

    private static readonly Key Moves = new("protocol.moves", "the controls that it moves by an amount, and not to a value");
    private static readonly Key<bool> Bias = new("protocol.bias", KeyType.Truth, true, NetworkKeys.Bias.Comment);
    private static readonly Key<bool> Symmetric = new("protocol.symmetric", KeyType.Truth, false, "whether the network's part is odd");

    public static Key[] Keys => [Inputs, NetworkKeys.Hidden, Bias, NetworkKeys.LayerNorm, Symmetric, NetworkKeys.LinearPath, Moves];

    public override ControlShape ShapeIn(RawSettings settings, PotentialTask task, int? knots, List<string> notes)
    {
        if (task.Controls.Count == 0)
            throw (settings[ControlProtocolKeys.Kind] ?? settings[Inputs])!.Refusal("asks for a network, but [controls] is empty.");
        List<string> inputs = InputsIn(settings, task);
        var network = new NetworkShape([], settings[NetworkKeys.Hidden] is null ? [4] : NetworkKeys.HiddenIn(settings))
        {
            Bias = Bias.In(settings),
            LayerNorm = NetworkKeys.LayerNorm.In(settings),
            Symmetric = Symmetric.In(settings),
            LinearPath = NetworkKeys.LinearPath.In(settings),
        };
        return ControlShape.Feedback(task, inputs.Contains("t") ? knots ?? UsualKnots : 1, inputs, network) with
        {
            Moved = settings[Moves] is { } given ? MovedIn(given, task) : UsualInputs.Followers(task, inputs),
        };
    }

    public override Setting? ChangeOfMeaning(RawSettings given, RawSettings overrides, PotentialTask task, ControlShape shape)
    {
        if (overrides[ProtocolKeys.Parameters] is not null) return null;
        if (overrides[Inputs] is { } inputs && !HadInputs(given, task, shape.Inputs)) return inputs;
        int[] moved = given[Moves] is { } stated ? MovedIn(stated, task) : UsualInputs.Followers(task, shape.Inputs);
        return overrides[Moves] is { } moves && !moved.SequenceEqual(shape.Moved) ? moves : NetworkKeys.ChangeOfLayers(given, overrides);
    }

    public override IEnumerable<(Key Key, object? Value)> Write(PotentialTask task, ControlShape shape, double[]? parameters)
    {
        bool moves = shape.Moved.Length + UsualInputs.Followers(task, shape.Inputs).Length > 0;
        return
        [
            .. base.Write(task, shape, parameters),
            (Inputs, ProtocolKeys.List(shape.Inputs)),
            (NetworkKeys.Hidden, ProtocolKeys.List((shape.Network?.Hidden ?? []).Select(width => (long)width))),
            Bias.Holding(shape.Network?.Bias ?? true),
            NetworkKeys.LayerNorm.Holding(shape.Network?.LayerNorm ?? false),
            Symmetric.Holding(shape.Network?.Symmetric ?? false),
            NetworkKeys.LinearPath.Holding(shape.Terms.Length > 1),
            (Moves, moves ? ProtocolKeys.List(shape.Moved.Select(control => task.Controls[control].Name)) : null),
        ];
    }

    private static bool HadInputs(RawSettings given, PotentialTask task, IReadOnlyList<string> inputs)
    {
        try
        {
            return InputsIn(given, task).SequenceEqual(inputs);
        }
        catch (BadInputException)
        {
            // The file's inputs do not even exist in the task as it is now.
            return false;
        }
    }

    /// <summary>An input that is one signal or one constant gets its usual spelling.</summary>
    private static List<string> InputsIn(RawSettings settings, PotentialTask task)
    {
        if (settings[Inputs] is not { } given) return UsualInputs.Of(task);
        var formulas = new ProtocolFormulas(task);
        List<string> inputs = [];
        foreach (Setting item in given.Items())
        {
            string text = item.Text();
            Term input = FormulaSetting.Parse(item, () => formulas.Parse(text));
            string name = formulas.Alone(input) is { } signal ? formulas.NameOf(signal) : ControlNamed(text, task)?.Name ?? text;
            if (inputs.Contains(name)) throw given.Refusal($"holds {name} twice.");
            inputs.Add(name);
        }

        if (inputs.Count > MaxInputs) throw given.Refusal($"may hold at most {MaxInputs} inputs.");
        return inputs.Count > 0 ? inputs : throw given.Refusal($"must name at least one input, such as [\"{task.Coordinates[0].Name}\"].");
    }

    private static Control? ControlNamed(string name, PotentialTask task) =>
        task.Controls.FirstOrDefault(control => control.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static int[] MovedIn(Setting given, PotentialTask task)
    {
        Control Named(string name) => ControlNamed(name, task)
            ?? throw given.Refusal(
                $"holds {Spelling.Excerpt(name)}, which is no control. {Spelling.Suggest(name, ControlOrder.NamesOf(task.Controls))}");
        Control[] named = [.. given.Items().Select(item => Named(item.Text()))];
        return [.. task.Controls.Index().Where(entry => named.Contains(entry.Item)).Select(entry => entry.Index)];
    }
}
