using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Reports.Pages;
using Demon.Trap.Kinds;
using static Demon.Reports.Notation;

namespace Demon.Trap.Report;

/// <summary>The tables that open and close a protocol's report: what was measured, and on what.</summary>
internal static class SummarySections
{
    public static string Describe(ProtocolShape shape) => ProtocolKindTable.Of(shape).Describe(shape);

    public static Section Outcome(PowerExperiment experiment, PowerResult result)
    {
        var si = new SiUnits(experiment);
        Row PowerRow(string name, double power, double? error) =>
            new(name, $"{(error > 0 ? WithError(power, error.Value) : Number(power, result.Digits()))} kT/t_r",
                si.Power(new(power, error ?? 0)));
        static Row Plain(string name, double? value, string unit, Func<double, string?> inSi) =>
            new(name, $"{Number(value!.Value)} {unit}", inSi(value.Value));
        List<Row> ceilings = [PowerRow("Ceiling for these sensors", result.Ceiling, null)];
        if (result.TravelCeiling is { } withinTravel) ceilings.Add(PowerRow("Ceiling for this travel", withinTravel, null));
        if (result.Power is not { } power)
        {
            return new("Result")
            {
                Warnings = ["This protocol is unstable on this apparatus: the motion grows without bound. There is no steady state, so " +
                    "there is no power to report.", .. result.Warnings],
                Tables = [TableOf([.. ceilings])],
            };
        }

        string lower = result.TravelBinds() ? "the ceiling for this travel" : "the ceiling";
        string share = result.PercentOfCeiling() is { } percent ? $", which is {Number(percent)}% of {lower}" : "";
        return new("Result")
        {
            Warnings = result.Warnings,
            Paragraphs = [$"The demon extracts {result.PowerEstimate().Text()} kT/t_r{share}. The ceiling is the most that any protocol " +
                "could extract from the same sensors, with all their past readings and unlimited travel. Errors are standard errors, " +
                $"from independent trajectories with {Count(experiment.Events)} events in all.", .. Limits(result)],
            Tables = [TableOf([
                PowerRow("Power, from heat", power, result.PowerError),
                PowerRow("Power, from work", result.WorkPower!.Value, result.WorkPowerError),
                .. result.ExactPower is { } exact ? [PowerRow("Power, by the exact theory", exact, null)] : (Row[])[],
                .. result.WorstPower is { } worst ? [PowerRow("Power, in the worst case", worst, result.WorstPowerError)] : (Row[])[],
                .. ceilings,
                Plain("Effective temperature", result.EffectiveTemperature, "T", si.Temperature),
                Plain("Standard deviation of work", result.WorkStd, "kT", si.Energy),
                Plain("Position, rms", result.XRms, "σ", si.Length),
                Plain("Velocity, rms", result.VRms, "σω₀", si.Velocity),
                Plain("Trap, rms", result.TrapRms, "σ", si.Length)])],
        };
    }

    public static Section Setup(PowerExperiment experiment)
    {
        var si = new SiUnits(experiment);
        Apparatus apparatus = experiment.Apparatus;
        string motion = apparatus.EulerSubsteps == 0
            ? "The motion between feedback events is exact."
            : $"The motion is integrated by the Euler scheme, with {Count(apparatus.EulerSubsteps)} steps an interval, which adds heat.";
        return new("Apparatus")
        {
            Paragraphs = [$"The demon is {Describe(experiment.Shape)}. {motion}"],
            Tables = [TableOf([
                new("Quality factor", Number(apparatus.Quality, 6), null),
                new("Unit of length, √(kT/k)", "1 σ", si.Length(1)),
                new("Unit of time", "1/ω₀", si.Time(1)),
                new("Unit of energy", "1 kT", si.Energy(1)),
                new("Relaxation time t_r", $"{Number(apparatus.Quality, 6)}/ω₀", si.Time(apparatus.Quality)),
                new("Feedback interval t_f", $"{Number(apparatus.Interval)} t_r", si.Time(apparatus.Step)),
                new("Delay", $"{Number(apparatus.Delay)} t_f", si.Time(apparatus.Delay * apparatus.Step)),
                new("Position noise", $"{Number(apparatus.PositionNoise)} σ", si.Length(apparatus.PositionNoise)),
                new("Velocity noise", $"{Number(apparatus.VelocityNoise)} σω₀", si.Velocity(apparatus.VelocityNoise)),
                new("Gain of the sensors", Number(apparatus.Gain), null),
                new("Travel", double.IsFinite(apparatus.Travel) ? $"{Number(apparatus.Travel)} σ" : "unlimited",
                    si.Length(apparatus.Travel)),
                .. Imperfections(experiment)])],
        };
    }

    private static IEnumerable<Row> Imperfections(PowerExperiment experiment)
    {
        var si = new SiUnits(experiment);
        Apparatus apparatus = experiment.Apparatus;
        Row Frequency(string name, double value) =>
            new(name, $"{Number(value)} f₀", NumberFormat.Typeset.Si(value * experiment.Scale.Frequency, "Hz"));
        foreach ((int index, OscillatorMode mode) in apparatus.Modes.Items.Index())
        {
            string name = $"Mode {index + 2}";
            yield return Frequency($"{name}, frequency", mode.Frequency);
            yield return new($"{name}, quality factor", Number(mode.Quality), null);
            yield return new($"{name}, rms in the reading", $"{Number(mode.Rms)} σ", si.Length(mode.Rms));
            yield return new($"{name}, drive", mode.Drive is { } drive ? Number(drive) : "from −1 to 1; 0 in the measurement", null);
        }

        if (double.IsFinite(apparatus.ActuatorBandwidth)) yield return Frequency("Bandwidth of the actuator", apparatus.ActuatorBandwidth);
        if (double.IsFinite(apparatus.DetectorBandwidth)) yield return Frequency("Bandwidth of the detector", apparatus.DetectorBandwidth);
        if (experiment.Tolerance is not { } tolerance) yield break;
        yield return new("Tolerance of the gain", $"±{Number(100 * tolerance.Gain)}%", null);
        yield return new("Tolerance of the delay", $"±{Number(tolerance.Delay)} t_f", si.Time(tolerance.Delay * apparatus.Step));
        yield return new("Tolerance of each frequency", $"±{Number(100 * tolerance.Frequency)}%", null);
        yield return new("Tolerance of each quality factor", $"±{Number(100 * tolerance.Quality)}%", null);
    }

    private static IEnumerable<string> Limits(PowerResult result)
    {
        const string Meaning = "The ceiling for this travel is the most that a demon knowing x and v exactly could extract within it.";
        if (result.TravelCeiling is not null) yield return Meaning;
        if (result.TravelCeilingNote is { } note) yield return $"{Meaning} Here it is unknown. {note}";
        foreach (Hindrance hindrance in result.HeldBackBy) yield return $"Held back by: {hindrance.Cause}. {hindrance.Advice}";
    }

    private static Table TableOf(params Row[] rows) => rows.Any(row => row.Si is not null)
        ? new(["Quantity", "Value", "In SI"], [.. rows.Select(row => new[] { row.Name, row.Value, row.Si ?? "" })])
        : new(["Quantity", "Value"], [.. rows.Select(row => new[] { row.Name, row.Value })]);

    private sealed record Row(string Name, string Value, string? Si);
}
