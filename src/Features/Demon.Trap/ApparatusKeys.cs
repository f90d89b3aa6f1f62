using Demon.Feedback;
using Demon.Physics;

namespace Demon.Trap;

/// <summary>The keys that make an <see cref="Apparatus"/>: Q, the further modes, [feedback] and the integrator.</summary>
internal static class ApparatusKeys
{
    public static readonly KeyGroup<Apparatus> Group = new(new Apparatus());

    private static readonly SensorKeys<Apparatus> Sensors = new(Group, apparatus => apparatus, (_, changed) => changed);

    public static readonly Key Quality = Sensors.AddQuality();
    public static readonly Key Interval = Sensors.AddInterval(
        new Limits(Apparatus.MinStep / Apparatus.MaxQuality, Apparatus.MaxStep / Apparatus.MinQuality), "t_r = Q/omega0",
        apparatus => apparatus.Quality);

    public static readonly Key Delay = Sensors.AddDelay(apparatus => apparatus.Step);
    public static readonly Key PositionNoise = Sensors.AddPositionNoise();
    public static readonly Key VelocityNoise = Sensors.AddVelocityNoise();
    public static readonly Key Travel = Group.AddDimensional(
        "feedback.travel", DimensionalType.Reach, "largest |x0|, in sigma; or \"3 nm\"",
        apparatus => apparatus.Travel, (apparatus, value) => apparatus with { Travel = value });

    public static readonly Key Gain = Sensors.AddGain();

    public static readonly Key Modes = Group.AddCompound(
        ModeKeys.Modes, (apparatus, setting, scale) => apparatus with { Modes = ModeKeys.Read(setting, scale) },
        apparatus => apparatus.Modes == ModeList.None ? null : ModeKeys.Write(apparatus.Modes));

    private static readonly DimensionalType Bandwidth =
        new(Dimension.Frequency, new Limits(Apparatus.MinBandwidth, double.PositiveInfinity), "f₀");

    public static readonly Key ActuatorBandwidth = Group.AddDimensional(
        "feedback.actuator_bandwidth", Bandwidth, "of a first-order low-pass before the trap; by default none",
        apparatus => apparatus.ActuatorBandwidth, (apparatus, value) => apparatus with { ActuatorBandwidth = Resolved(value) },
        example: "\"10 kHz\"");

    public static readonly Key DetectorBandwidth = Group.AddDimensional(
        "feedback.detector_bandwidth", Bandwidth, "of a first-order low-pass before the readings; by default none",
        apparatus => apparatus.DetectorBandwidth, (apparatus, value) => apparatus with { DetectorBandwidth = Resolved(value) },
        example: "\"100 kHz\"");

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
        Apparatus apparatus = Group.Read(settings, scale) with { EulerSubsteps = euler ? substeps : 0 };
        if (euler && !apparatus.IsOneMode)
            throw settings[Euler]!.Refusal("must be \"exact\" with further modes or a bandwidth. The Euler scheme moves one mode.");
        return apparatus;
    }

    public static IEnumerable<(Key Key, object? Value)> WriteIntegrator(Apparatus apparatus)
    {
        bool euler = apparatus.EulerSubsteps > 0;
        return [Euler.Holding(euler), Substeps.Holding(euler ? apparatus.EulerSubsteps : DefaultSubsteps)];
    }

    /// <summary>A low-pass that is too fast to compute with is none.</summary>
    private static double Resolved(double bandwidth) => bandwidth > Apparatus.MaxBandwidth ? double.PositiveInfinity : bandwidth;

    private static void RequireUsableInterval(Apparatus apparatus, RawSettings settings)
    {
        var limits = new Limits(Apparatus.MinStep, Apparatus.MaxStep);
        if (limits.Hold(apparatus.Step)) return;
        throw settings.Latest(Interval, Quality).Refusal(
            $"makes one interval (feedback.interval times Q) last {NumberText.Rounded(apparatus.Step)}/omega0. " +
            $"That must be {limits}. {Unit.HowToGiveSi(Dimension.Time)}");
    }
}
