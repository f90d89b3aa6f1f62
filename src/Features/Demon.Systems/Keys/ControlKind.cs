using Demon.Feedback;
using Demon.Systems.Exports;
using Demon.Systems.Model;
using Demon.Systems.Protocols;
using Demon.Systems.Scoring;
using static Demon.Systems.Keys.ControlProtocolKeys;

namespace Demon.Systems.Keys;

/// <summary>A value of protocol.kind for the controls of a potential reads and writes its own keys.</summary>
internal abstract record ControlKind(string Name) : IProtocolKind
{
    public static ControlKind Schedule { get; } = new ScheduleKind("schedule");

    public static ControlKind Network { get; } = new ControlNetworkKind();

    public static ControlKind StepTable { get; } = new StepTableKind();

    public static ControlKind Formula { get; } = new RuleKind();

    public static ControlKind[] All => [Schedule, Network, StepTable, Formula];

    public abstract ControlShape ShapeIn(RawSettings settings, PotentialTask task, int? knots, List<string> notes);

    /// <summary>A kind that decides how many steps there are gives their values here, control by control.</summary>
    public virtual double[]? StepsIn(RawSettings settings, PotentialTask task, List<string> notes) => null;

    /// <summary>Finds the override, if any, that gives the parameters another meaning, even where their number stays.</summary>
    public virtual Setting? ChangeOfMeaning(RawSettings given, RawSettings overrides, PotentialTask task, ControlShape shape) => null;

    /// <summary>Gives null if they are still to be found. A protocol that can only hold the controls at their start needs none.</summary>
    public virtual double[]? ParametersIn(
        RawSettings settings, PotentialTask task, ControlShape shape, Setting? change, List<string> notes)
    {
        if (settings[ProtocolKeys.Parameters] is { } given)
        {
            double[] parameters = ProtocolKeys.Numbers(given);
            if (parameters.Length == shape.ParameterCount && change is null) return parameters;
            string gaps = shape.HasFreeTimes ? ", and as many gaps" : "";
            Setting cause = change ?? settings.Overruling(ProtocolKeys.Parameters, SizeKeys) ?? throw given.Refusal(
                $"has {parameters.Length} numbers, but this protocol takes {shape.ParameterCount}" + (shape.IsSchedule
                    ? $": {shape.Knots.Length} (protocol.knots) for each control in turn{gaps}."
                    : ". Check protocol.inputs, knots and hidden."));
            notes.Add(ProtocolKeys.NoteOnDropped(given, cause));
        }

        bool isDetermined = shape.IsSchedule && (!task.Kind.HasDuration || task.Controls.All(control => control.IsFixed));
        return isDetermined ? ControlSpace.StraightLine(task, shape) : null;
    }

    public virtual IEnumerable<(Key Key, object? Value)> Write(PotentialTask task, ControlShape shape, double[]? parameters) =>
        task.Kind.HasDuration ? [(Knots, (long)shape.Knots.Length)] : [];
}

/// <summary>The controls depend on the time alone.</summary>
internal record ScheduleKind(string Name) : ControlKind(Name)
{
    private const int UsualKnots = 16;

    // The knots of a cycle choose their own times, so a few can follow its strokes and jumps.
    private const int UsualKnotsOfCycle = 10;

    public override ControlShape ShapeIn(RawSettings settings, PotentialTask task, int? knots, List<string> notes)
    {
        IEnumerable<Key> idle = ControlNetworkKind.Keys.Where(key => settings[key] is not null);
        notes.AddRange(idle.Select(key => $"{key} has no effect on a schedule."));
        bool hasFreeTimes = task.Kind == Kinds.TaskKind.Cycle && this == Schedule;
        return ControlShape.Schedule(task, knots ?? (hasFreeTimes ? UsualKnotsOfCycle : UsualKnots)) with { HasFreeTimes = hasFreeTimes };
    }
}

/// <summary>A table is a schedule with a value for each step.</summary>
internal sealed record StepTableKind() : ScheduleKind("table")
{
    public override ControlShape ShapeIn(RawSettings settings, PotentialTask task, int? knots, List<string> notes) =>
        base.ShapeIn(settings, task, task.Steps, notes);

    public override double[] StepsIn(RawSettings settings, PotentialTask task, List<string> notes)
    {
        Setting asking = settings[Table] ?? settings[Kind]!;
        if (!task.Kind.HasDuration || task.Controls.Count == 0)
            throw asking.Refusal("asks for a table of steps, which needs a timed task or a cycle, with controls.");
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

    public override IEnumerable<(Key Key, object? Value)> Write(PotentialTask task, ControlShape shape, double[]? parameters) => [];
}
