using Demon.Physics.Formulas;
using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>A line of [controls] is NAME = { start, end, min, max }, or NAME = VALUE for a constant.</summary>
internal static class ControlKeys
{
    public const string Section = "controls";

    public static readonly Key Any = new($"{Section}.{Key.AnyName}", "a parameter of the potential");

    private const double Largest = 1e9;

    private static readonly string[] Fields = ["start", "end", "min", "max"];

    public static List<Control> Read(RawSettings settings, SiScale scale, bool timed)
    {
        List<Control> controls = [];
        foreach (IGrouping<string, Setting> own in settings.Settings.Where(setting => Any.Covers(setting.Key))
            .GroupBy(NameOf, StringComparer.OrdinalIgnoreCase))
        {
            if (controls.Count == PotentialTask.MaxControls)
                throw own.First().Refusal($"is one control too many. There may be {PotentialTask.MaxControls}.");
            CheckNames(own.Key, [.. own]);
            controls.Add(ReadOne(own.Key, [.. own], scale, timed));
        }

        return ControlOrder.Apply(controls, settings);
    }

    /// <summary>Lists the names in the order of the file.</summary>
    public static string[] NamesIn(RawSettings settings) =>
        [.. settings.Settings.Where(setting => Any.Covers(setting.Key)).Select(NameOf).Distinct(StringComparer.OrdinalIgnoreCase)];

    public static IEnumerable<(Key Key, object? Value)> Write(PotentialTask task)
    {
        foreach (Control control in task.Controls)
        {
            (Key, object?) Field(string field, double value, string comment) =>
                (new Key($"{Section}.{control.Name}.{field}", comment), double.IsFinite(value) ? value : null);
            if (control.IsFixed)
            {
                yield return (new Key($"{Section}.{control.Name}", "a constant"), control.Start);
                continue;
            }

            yield return Field("start", control.Start, "trajectories start in equilibrium at this value");
            if (task.Kind.HasDeadline) yield return Field("end", control.End, "set when the duration is over");
            yield return Field("min", control.Min, "the least that a protocol may set");
            yield return Field("max", control.Max, "the most");
        }
    }

    private static string NameOf(Setting setting) => setting.Key.Leaf.Split('.')[0];

    /// <summary>It is empty for a constant.</summary>
    private static string FieldOf(Setting setting) => setting.Key.Leaf[NameOf(setting).Length..].TrimStart('.').ToLowerInvariant();

    private static void CheckNames(string name, Setting[] own)
    {
        if (!FormulaParser.IsName(name)) throw own[0].Refusal("is no name. Use letters, digits and underscores, a letter first.");
        if (FormulaParser.ReservedNames.Contains(name, StringComparer.OrdinalIgnoreCase))
            throw own[0].Refusal($"cannot be a control, since {name} already means something in a formula. Choose another name.");
        foreach (Setting setting in own)
        {
            string field = FieldOf(setting);
            if (field != "" && !Fields.Contains(field)) throw setting.Refusal($"is not known. {Spelling.Suggest(field, Fields)}");
            if (own.FirstOrDefault(other => other != setting && other.Layer == setting.Layer && FieldOf(other) == field) is { } twin)
                throw twin.Refusal($"is the same as {setting.Key.Name}, since letter case does not matter. Rename one.");
        }
    }

    private static Control ReadOne(string name, Setting[] own, SiScale scale, bool timed)
    {
        // A constant gives all four values. Of two for one field, the one that was set later holds.
        Setting? Given(string field) => own.Where(setting => FieldOf(setting) is "" || FieldOf(setting) == field)
            .MaxBy(setting => (setting.Layer, FieldOf(setting) == field));
        double? Value(string field, double least, double most) => Given(field)?.Reduced(Dimension.Length, scale, new Limits(least, most));

        double start = Value("start", -Largest, Largest)
            ?? throw own[0].Refusal($"needs a start, as in {name} = {{ start = 0, end = 1 }}.");
        double end = Value("end", -Largest, Largest) ?? start;
        double min = Value("min", double.NegativeInfinity, Largest) ?? double.NegativeInfinity;
        double max = Value("max", -Largest, double.PositiveInfinity) ?? double.PositiveInfinity;
        if (min > max) throw Given("min")!.Refusal($"is above the max of {name}, which is {NumberText.Rounded(max)}.");

        var control = new Control(name, start, timed ? end : start, min, max);
        if (control.Limit(start) == start && control.Limit(control.End) == control.End) return control;
        string outside = control.Limit(start) == start ? "end" : "start";
        throw Given(outside)!.Refusal($"lies outside the limits of {name}, {NumberText.Rounded(min)} to {NumberText.Rounded(max)}.");
    }
}
