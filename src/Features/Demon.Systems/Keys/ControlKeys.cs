using Demon.Physics.Formulas;
using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>A line of [controls] is NAME = { start, end, min, max, max_rate }, or NAME = VALUE for a constant.</summary>
internal static class ControlKeys
{
    public const string Section = "controls";

    public static readonly Key Any = new($"{Section}.{Key.AnyName}", "a parameter of the potential");

    private const double Largest = 1e9;

    public static List<Control> Read(RawSettings settings, SiScale scale, PotentialTask task)
    {
        List<Control> controls = [];
        foreach (NamedEntry entry in NamedEntry.AllIn(settings, Any))
        {
            if (controls.Count == PotentialTask.MaxControls)
                throw entry.Settings[0].Refusal($"is one control too many. There may be {PotentialTask.MaxControls}.");
            entry.RequireFreeName("a control", [.. FormulaParser.ReservedNames, .. task.Layout.Names]);
            entry.RequireFields("start", "end", "min", "max", "max_rate");
            controls.Add(WithRate(ReadOne(entry, scale, task.Kind.HasDeadline), entry.Given("max_rate"), task));
        }

        return ControlOrder.Apply(controls, settings);
    }

    /// <summary>Lists the names in the order of the file.</summary>
    public static string[] NamesIn(RawSettings settings) => [.. NamedEntry.AllIn(settings, Any).Select(entry => entry.Name)];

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

            yield return Field("start", control.Start, "trajectories start in the steady state of this value");
            if (task.Kind.HasDeadline) yield return Field("end", control.End, "set when the duration is over");
            yield return Field("min", control.Min, "the least that a protocol may set");
            yield return Field("max", control.Max, "the most");
            yield return Field("max_rate", control.MaxRate, "its greatest change in a unit of time");
        }
    }

    private static Control ReadOne(NamedEntry entry, SiScale scale, bool timed)
    {
        // A constant gives all four values. Of two for one field, the one that was set later holds.
        Setting? Given(string field) => new[] { entry.Given(field), entry.Given() }.OfType<Setting>().MaxBy(setting => setting.Layer);
        double? Value(string field, double least, double most) => Given(field)?.Reduced(Dimension.Length, scale, new Limits(least, most));

        string name = entry.Name;
        double start = Value("start", -Largest, Largest)
            ?? throw entry.Settings[0].Refusal($"needs a start, as in {name} = {{ start = 0, end = 1 }}.");
        double end = Value("end", -Largest, Largest) ?? start;
        double min = Value("min", double.NegativeInfinity, Largest) ?? double.NegativeInfinity;
        double max = Value("max", -Largest, double.PositiveInfinity) ?? double.PositiveInfinity;
        if (min > max) throw Given("min")!.Refusal($"is above the max of {name}, which is {NumberText.Rounded(max)}.");

        var control = new Control(name, start, timed ? end : start, min, max);
        if (control.Limit(start) == start && control.Limit(control.End) == control.End) return control;
        string outside = control.Limit(start) == start ? "end" : "start";
        throw Given(outside)!.Refusal($"lies outside the limits of {name}, {NumberText.Rounded(min)} to {NumberText.Rounded(max)}.");
    }

    private static Control WithRate(Control control, Setting? given, PotentialTask task)
    {
        if (given is null || control.IsFixed) return control;
        double rate = given.Number(new Limits(1e-12, double.PositiveInfinity));
        double needed = task.Kind.HasDeadline ? Math.Abs(control.End - control.Start) / task.Duration : 0;
        if (rate >= needed * (1 - 1e-12)) return control with { MaxRate = rate };
        throw given.Refusal(
            $"is too low for {control.Name} to reach its end within the duration. That takes {NumberText.Rounded(needed)}.");
    }
}
