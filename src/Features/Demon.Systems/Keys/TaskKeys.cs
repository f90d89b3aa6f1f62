using Demon.Feedback;
using Demon.Physics;
using Demon.Systems.Kinds;
using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>
/// These keys make a <see cref="PotentialTask"/>: [task], [potential], the dynamics and [feedback]. It reads the named sections too.
/// </summary>
internal static class TaskKeys
{
    public static readonly KeyGroup<PotentialTask> Group = new(new PotentialTask(null, []));

    private static readonly SensorKeys<PotentialTask> Sensors =
        new(Group, task => task.Apparatus, (task, apparatus) => task with { Apparatus = apparatus });

    public static readonly Key<TaskKind> Kind = Group.Add(
        "task.kind", KeyType.Choice([.. TaskKind.All.Select(kind => (kind.Name, kind))]),
        "steady, timed, or cycle for a protocol that repeats", task => task.Kind, (task, value) => task with { Kind = value });

    public static readonly Key Duration = Group.AddDimensional(
        "task.duration", new(Dimension.Time, new Limits(1e-6, 1e6), "1/ω₀"), "or \"0.5 periods\", or \"2 ms\"",
        task => task.Duration, (task, value) => task with { Duration = value });

    public static readonly Key<int> Steps = Group.Add(
        "task.steps", KeyType.Count(1, PotentialTask.MaxSteps), "equal intervals, on each of which the controls are constant",
        task => task.Steps, (task, value) => task with { Steps = value });

    public static readonly Key Rest = Group.AddDimensional(
        "task.rest", new(Dimension.Time, new Limits(0, 1e6), "1/ω₀"), "at the end values, before success is judged",
        task => task.Rest, (task, value) => task with { Rest = value });

    public static readonly Key Success = Group.Add(
        "task.success", KeyType.Text, "a condition on the state and the controls",
        task => task.Success, (task, value) => task with { Success = value }, example: "\"x < 0\"");

    public static readonly Key<Damping> Dynamics = Group.Add(
        "oscillator.dynamics", KeyType.Choice([.. Damping.All.Select(known => (known.Name, known))]), "underdamped, overdamped",
        task => task.Damping, (task, value) => task with { Damping = value });

    public static readonly Key Quality = Sensors.AddQuality();
    public static readonly Key Energy = Group.Add(
        "potential.energy", new KeyType<string?>(NamedEntry.FormulaOf, text => text), "in kT, of the coordinates and the controls",
        task => task.Energy, (task, value) => task with { Energy = value });

    public static readonly Key Interval = Sensors.AddInterval(new Limits(1e-12, 1e6), "relaxation times", task => task.RelaxationTime);
    public static readonly Key Delay = Sensors.AddDelay(task => task.Step);
    public static readonly Key PositionNoise = Sensors.AddPositionNoise();
    public static readonly Key VelocityNoise = Sensors.AddVelocityNoise();
    public static readonly Key Gain = Sensors.AddGain();

    public static readonly Key WorkPrice = Group.Add(
        "task.work_price", KeyType.Number(0, 1e6), "with \"failure\": what 1 kT of work adds to the score",
        task => task.WorkPrice, (task, value) => task with { WorkPrice = value }, unit: "1/kT");

    public static Key[] DeadlineKeys => [Rest, Success, WorkPrice];

    /// <summary>Lists the keys that have no effect on such a task.</summary>
    public static Key[] Idle(TaskKind kind, Damping damping, bool hasMass) =>
        [.. kind.IdleKeys, .. damping.Mass > 0 ? [] : hasMass ? [Quality] : new[] { Quality, VelocityNoise }];

    public static PotentialTask Read(RawSettings settings, SiScale scale)
    {
        RequireBasics(settings);
        PotentialTask task = Group.Read(settings, scale);
        task = task with { Coordinates = CoordinateKeys.Read(settings, scale, task) };
        task = FormulaKeys.Read(settings, task with { Controls = ControlKeys.Read(settings, scale, task) });
        if (!task.Kind.HasDuration && task.Step < Apparatus.MinStep)
        {
            throw settings.Latest(Interval, Quality).Refusal(
                $"makes one interval last {NumberText.Rounded(task.Step)} units of time, and the least is {Apparatus.MinStep}. " +
                Unit.HowToGiveSi(Dimension.Time));
        }

        return task;
    }

    private static void RequireBasics(RawSettings settings)
    {
        if (Kind.In(settings).HasDuration && settings[Duration] is null)
            throw settings[Kind]!.Refusal($"is \"{Kind.In(settings).Name}\", which needs task.duration.");

        Setting? inPeriods = new[] { Duration, Rest, Interval, Delay }.Select(key => settings[key]).FirstOrDefault(Period.IsUnitOf);
        if (Dynamics.In(settings) == Damping.Overdamped && inPeriods is not null)
            throw inPeriods.Refusal("is in periods, and an overdamped particle has none. Give a plain number of relaxation times.");
    }
}
