using Demon.Feedback;
using Demon.Physics;
using Demon.Systems.Integrators;
using Demon.Systems.Kinds;
using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>These keys make a <see cref="PotentialTask"/>: [task], [potential], the dynamics and [feedback].</summary>
internal static class TaskKeys
{
    public static readonly KeyGroup<PotentialTask> Group = new(new PotentialTask("", []));

    private static readonly SensorKeys<PotentialTask> Sensors =
        new(Group, task => task.Apparatus, (task, apparatus) => task with { Apparatus = apparatus });

    public static readonly Key<TaskKind> Kind = Group.Add(
        "task.kind", KeyType.Choice(("steady", TaskKind.Steady), ("timed", TaskKind.Timed)) with { Write = kind => kind.Name },
        "timed, or steady for the most power", task => task.Kind, (task, value) => task with { Kind = value });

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
        "task.success", KeyType.Text, "a condition on x, v and the controls",
        task => task.Success, (task, value) => task with { Success = value }, example: "\"x < 0\"");

    public static readonly Key<Integrator> Dynamics = Group.Add(
        "oscillator.dynamics", KeyType.Choice([.. Integrator.All.Select(known => (known.Name, known))]), "underdamped, overdamped",
        task => task.Integrator, (task, value) => task with { Integrator = value });

    public static readonly Key Quality = Sensors.AddQuality();
    public static readonly Key Energy = Group.Add(
        "potential.energy", new KeyType<string>(setting => setting.Text(), text => text), "in kT, of x and the controls",
        task => task.Energy, (task, value) => task with { Energy = value });

    public static readonly Key Interval = Sensors.AddInterval(new Limits(1e-12, 1e6), "relaxation times", task => task.RelaxationTime);
    public static readonly Key Delay = Sensors.AddDelay(task => task.Step);
    public static readonly Key PositionNoise = Sensors.AddPositionNoise();
    public static readonly Key VelocityNoise = Sensors.AddVelocityNoise();
    public static readonly Key Gain = Sensors.AddGain();

    // A steady task has no choice of goal, and drops this key before it is read.
    public static readonly Key Minimise = Group.Add(
        "task.minimise", KeyType.Choice(("work", TaskKind.Timed), ("failure", TaskKind.LeastFailure)), "work, failure",
        task => task.Kind.HasDeadline ? task.Kind : TaskKind.Timed, (task, value) => task with { Kind = value });

    public static readonly Key WorkPrice = Group.Add(
        "task.work_price", KeyType.Number(0, 1e6), "with \"failure\": what 1 kT of work adds to the score",
        task => task.WorkPrice, (task, value) => task with { WorkPrice = value }, unit: "1/kT");

    public static Key[] TimedKeys => [Duration, Steps, Rest, Success, Minimise, WorkPrice];

    public static PotentialTask Read(RawSettings settings, SiScale scale)
    {
        RequireBasics(settings);
        PotentialTask task = Group.Read(settings, scale);
        task = task with { Controls = ControlKeys.Read(settings, scale, task.Kind.HasDeadline) };
        if (!task.Kind.HasDeadline && task.Step < Apparatus.MinStep)
        {
            throw settings.Latest(Interval, Quality).Refusal(
                $"makes one interval last {NumberText.Rounded(task.Step)} units of time, and the least is {Apparatus.MinStep}. " +
                Unit.HowToGiveSi(Dimension.Time));
        }

        return task;
    }

    private static void RequireBasics(RawSettings settings)
    {
        if (Kind.In(settings).HasDeadline && settings[Duration] is null)
            throw settings[Kind]!.Refusal("is \"timed\", which needs task.duration.");

        Setting? inPeriods = new[] { Duration, Rest, Interval, Delay }.Select(key => settings[key]).FirstOrDefault(Period.IsUnitOf);
        if (Dynamics.In(settings) == Integrator.Overdamped && inPeriods is not null)
            throw inPeriods.Refusal("is in periods, and an overdamped particle has none. Give a plain number of relaxation times.");
    }
}
