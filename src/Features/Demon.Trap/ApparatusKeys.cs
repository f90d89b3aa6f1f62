using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics;

namespace Demon.Trap;

/// <summary>The keys that make an <see cref="Apparatus"/>: Q, [feedback] and the integrator.</summary>
internal static class ApparatusKeys
{
    public static readonly KeyGroup<Apparatus> Group = new(new Apparatus());

    public static readonly Key Quality = Group.Add(
        "oscillator.quality", KeyType.Number(Apparatus.MinQuality, Apparatus.MaxQuality), "Q",
        apparatus => apparatus.Quality, (apparatus, value) => apparatus with { Quality = value });

    public static readonly Key Interval = Group.AddDimensional(
        "feedback.interval",
        new(Dimension.Time, new Limits(Apparatus.MinStep / Apparatus.MaxQuality, Apparatus.MaxStep / Apparatus.MinQuality), "t_r"),
        "t_f, in t_r = Q/omega0; or \"28 us\"",
        apparatus => apparatus.Interval, (apparatus, value) => apparatus with { Interval = value },
        unitSize: apparatus => apparatus.Quality);

    public static readonly Key Delay = Group.AddDimensional(
        "feedback.delay", new(Dimension.Time, new Limits(0, Apparatus.MaxDelay), "intervals"),
        "age of a reading when it is used, in intervals; or \"5 us\"",
        apparatus => apparatus.Delay, (apparatus, value) => apparatus with { Delay = value },
        unitSize: apparatus => apparatus.Step);

    public static readonly Key PositionNoise = Group.AddDimensional(
        "feedback.position_noise", new(Dimension.Length, new Limits(0, Apparatus.MaxNoise), "σ"),
        "standard deviation of a reading, in sigma; or \"10 pm\"",
        apparatus => apparatus.PositionNoise, (apparatus, value) => apparatus with { PositionNoise = value });

    public static readonly Key VelocityNoise = Group.AddDimensional(
        "feedback.velocity_noise", new(Dimension.Velocity, new Limits(0, Apparatus.MaxNoise), "σω₀"), "in sigma omega0; or \"0.1 um/s\"",
        apparatus => apparatus.VelocityNoise, (apparatus, value) => apparatus with { VelocityNoise = value });

    public static readonly Key Travel = Group.AddDimensional(
        "feedback.travel", DimensionalType.Reach, "largest |x0|, in sigma; or \"3 nm\"",
        apparatus => apparatus.Travel, (apparatus, value) => apparatus with { Travel = value });

    public static readonly Key Gain = Group.Add(
        "feedback.gain", KeyType.Number(-Apparatus.MaxGain, Apparatus.MaxGain), "multiplies the readings of x and v",
        apparatus => apparatus.Gain, (apparatus, value) => apparatus with { Gain = value });

    // These two share one property, which is 0 for the exact integrator.
    private static readonly Key<bool> Euler =
        new("simulation.integrator", KeyType.Choice(("exact", false), ("euler", true)), false, "exact, euler");

    private static readonly Key<int> Substeps =
        new("simulation.substeps", KeyType.Count(1, Apparatus.MaxSubsteps), DefaultSubsteps, "Euler steps in one interval");

    private const int DefaultSubsteps = 200;

    public static IEnumerable<Key> All => [.. Group.Keys, Euler, Substeps];

    public static Apparatus Read(RawSettings settings, SiScale scale, List<string> notes)
    {
        // The interval is checked first, since the delay's unit depends on it.
        RequireUsableInterval(Group.Read(settings.Where(key => key == Quality || key == Interval), scale), settings);
        bool euler = Euler.In(settings);
        int substeps = Substeps.In(settings);
        if (!euler && substeps != DefaultSubsteps)
            notes.Add("simulation.substeps has no effect unless simulation.integrator is \"euler\".");
        return Group.Read(settings, scale) with { EulerSubsteps = euler ? substeps : 0 };
    }

    public static IEnumerable<(Key Key, object? Value)> WriteIntegrator(Apparatus apparatus)
    {
        bool euler = apparatus.EulerSubsteps > 0;
        return [Euler.Holding(euler), Substeps.Holding(euler ? apparatus.EulerSubsteps : DefaultSubsteps)];
    }

    private static void RequireUsableInterval(Apparatus apparatus, RawSettings settings)
    {
        var limits = new Limits(Apparatus.MinStep, Apparatus.MaxStep);
        if (limits.Hold(apparatus.Step)) return;
        throw settings.Latest(Interval, Quality).Refusal(
            $"makes one interval (feedback.interval times Q) last {NumberText.Rounded(apparatus.Step)}/omega0. " +
            $"That must be {limits}. {Unit.HowToGiveSi(Dimension.Time)}");
    }
}
