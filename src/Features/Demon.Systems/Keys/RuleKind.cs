using Demon.Goals;
using Demon.Physics.Formulas;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Keys;

/// <summary>Each control's new value is a formula, and the parameters are the free numbers in those formulas.</summary>
internal sealed record RuleKind() : ControlKind("formula")
{
    public const int MaxFree = 256;

    public static readonly Key Rules = new($"protocol.rules.{Key.AnyName}", "this control's new value");

    public static readonly Key Free =
        new($"protocol.free.{Key.AnyName}", "what evaluate uses and train starts from") { GivesParameters = true };

    public static Setting? FirstKeyIn(RawSettings settings) =>
        settings.Settings.FirstOrDefault(setting => Rules.Covers(setting.Key) || Free.Covers(setting.Key));

    public override ControlShape ShapeIn(RawSettings settings, PotentialTask task, int? knots, List<string> notes)
    {
        Setting asking = FirstKeyIn(settings) ?? settings[ControlProtocolKeys.Kind]!;
        if (task.Controls.Count == 0) throw asking.Refusal("asks for rules, but [controls] is empty.");
        IEnumerable<Key> idle = ControlNetworkKind.Keys.Append(ControlProtocolKeys.Knots).Where(key => settings[key] is not null);
        notes.AddRange(idle.Select(key => $"{key} has no effect on a formula."));

        string[] free = FreeNamesIn(settings, task);
        NamedEntry[] entries = NamedEntry.AllIn(settings, Rules);
        foreach (NamedEntry entry in entries) Check(entry, task, free, notes);
        string RuleOf(Control control) =>
            entries.FirstOrDefault(entry => entry.Is(control.Name)) is { } own ? NamedEntry.FormulaOf(own.Given()!)
            : control.IsFixed ? control.Name
            : throw asking.Refusal(
                $"needs a rule for {control.Name}, as in rules = {{ {control.Name} = \"...\" }}. Or make it a constant.");
        string[] rules = [.. task.Controls.Select(RuleOf)];
        IEnumerable<string> unused = free.Where(name => !rules.Any(rule => FormulaParser.Mentions(rule, name)));
        notes.AddRange(unused.Select(name => $"The free parameter {name} is in no rule."));
        return ControlShape.Rules(task, rules, free);
    }

    public override double[]? ParametersIn(
        RawSettings settings, PotentialTask task, ControlShape shape, Setting? change, List<string> notes)
    {
        if (settings[ProtocolKeys.Parameters] is { } given)
            throw given.Refusal("is not for a formula, whose parameters are protocol.free.");
        return [.. NamedEntry.SortedIn(settings, Free).Select(entry => entry.Given()!.Number(ProtocolKeys.Magnitude)).DefaultIfEmpty()];
    }

    public override IEnumerable<(Key Key, object? Value)> Write(PotentialTask task, ControlShape shape, double[]? parameters) =>
    [
        .. task.Controls.Zip(shape.Inputs).Where(pair => !pair.First.IsFixed).Select(
            pair => (Rules.Named(pair.First.Name), (object?)pair.Second)),
        .. shape.Free!.Select((name, i) => (Free.Named(name), (object?)parameters?[i])),
    ];

    private static string[] FreeNamesIn(RawSettings settings, PotentialTask task)
    {
        NamedEntry[] entries = NamedEntry.SortedIn(settings, Free);
        if (entries.Length > MaxFree) throw entries[^1].Settings[0].Refusal($"is one free parameter too many. There may be {MaxFree}.");
        foreach (NamedEntry entry in entries)
        {
            entry.RequireFreeName(
                "a free parameter", [.. FormulaParser.ReservedNames, .. task.Layout.Names, .. ControlOrder.NamesOf(task.Controls)]);
            entry.RequireFields();
        }

        return [.. entries.Select(entry => entry.Name)];
    }

    private static void Check(NamedEntry entry, PotentialTask task, string[] free, List<string> notes)
    {
        entry.RequireFields();
        Setting rule = entry.Given()! with { Value = NamedEntry.FormulaOf(entry.Given()!) };
        Control control = task.Controls.FirstOrDefault(known => entry.Is(known.Name))
            ?? throw rule.Refusal($"is for no control. {Spelling.Suggest(entry.Name, ControlOrder.NamesOf(task.Controls))}");
        FormulaSetting.Parse(rule, () => new ProtocolFormulas(task, free).Parse(rule.Text()));
        if (control.IsFixed) notes.Add($"{rule.Key} has no effect, since {control.Name} is a constant.");
        if (task.Duration != 1 && FormulaParser.Mentions(rule.Text(), "t"))
            notes.Add($"In {rule.Key}, t is the share of the duration that has passed, from 0 to 1. The time itself is called time.");
    }
}
