using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics;
using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>The keys that make a <see cref="PotentialTask"/>: [task], [potential], the dynamics and [feedback].</summary>
internal static class TaskKeys
{
    public static readonly KeyGroup<PotentialTask> Group = new(new PotentialTask("", []));

    public static readonly Key<bool> Timed = Group.Add(
        "task.kind", KeyType.Choice(("steady", false), ("timed", true)), "timed, or steady for the most power",
        task => task.Timed, (task, value) => task with { Timed = value });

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

    public static readonly Key<bool> Overdamped = Group.Add(
        "oscillator.dynamics", KeyType.Choice(("underdamped", false), ("overdamped", true)), "underdamped, overdamped",
        task => task.Overdamped, (task, value) => task with { Overdamped = value });

    public static readonly Key Quality = Group.Add(
        "oscillator.quality", KeyType.Number(Apparatus.MinQuality, Apparatus.MaxQuality), "Q",
        task => task.Quality, (task, value) => task with { Quality = value });

    public static readonly Key Energy = Group.Add(
        "potential.energy", new KeyType<string>(setting => setting.Text(), text => text), "in kT, of x and the controls",
        task => task.Energy, (task, value) => task with { Energy = value });

    public static readonly Key Interval = Group.AddDimensional(
        "feedback.interval", new(Dimension.Time, new Limits(1e-12, 1e6), "t_r"), "t_f, in relaxation times; or \"28 us\"",
        task => task.Interval, (task, value) => task with { Interval = value }, unitSize: task => task.RelaxationTime);

    public static readonly Key Delay = Group.AddDimensional(
        "feedback.delay", new(Dimension.Time, new Limits(0, Apparatus.MaxDelay), "intervals"),
        "age of a reading when it is used, in intervals; or \"5 us\"",
        task => task.Delay, (task, value) => task with { Delay = value }, unitSize: task => task.Step);

    public static readonly Key PositionNoise = Group.AddDimensional(
        "feedback.position_noise", new(Dimension.Length, new Limits(0, Apparatus.MaxNoise), "σ"),
        "standard deviation of a reading, in sigma; or \"10 pm\"",
        task => task.PositionNoise, (task, value) => task with { PositionNoise = value });

    public static readonly Key VelocityNoise = Group.AddDimensional(
        "feedback.velocity_noise", new(Dimension.Velocity, new Limits(0, Apparatus.MaxNoise), "σω₀"), "in sigma omega0; or \"0.1 um/s\"",
        task => task.VelocityNoise, (task, value) => task with { VelocityNoise = value });

    public static readonly Key Gain = Group.Add(
        "feedback.gain", KeyType.Number(-Apparatus.MaxGain, Apparatus.MaxGain), "multiplies the readings of x and v",
        task => task.Gain, (task, value) => task with { Gain = value });

    public static PotentialTask Read(RawSettings settings, SiScale scale)
    {
        RequireBasics(settings);
        PotentialTask task = Group.Read(settings, scale) with { Controls = ControlKeys.Read(settings, scale, Timed.In(settings)) };
        if (!task.Timed && task.Step < Apparatus.MinStep)
        {
            throw settings.Latest(Interval, Quality).Refusal(
                $"makes one interval last {NumberText.Rounded(task.Step)} units of time, and the least is {Apparatus.MinStep}. " +
                Unit.HowToGiveSi(Dimension.Time));
        }

        return task;
    }

    private static void RequireBasics(RawSettings settings)
    {
        if (Timed.In(settings) && settings[Duration] is null) throw settings[Timed]!.Refusal("is \"timed\", which needs task.duration.");

        Setting? inPeriods = new[] { Duration, Rest, Interval, Delay }.Select(key => settings[key]).FirstOrDefault(Period.IsUnitOf);
        if (Overdamped.In(settings) && inPeriods is not null)
            throw inPeriods.Refusal("is in periods, and an overdamped particle has none. Give a plain number of relaxation times.");
    }
}
