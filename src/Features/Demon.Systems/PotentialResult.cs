using System.Text.Json.Serialization;
using Demon.Systems.Kinds;

namespace Demon.Systems;

/// <summary>Says what a protocol does in a potential. A timed task has no power, and a steady one no work done.</summary>
internal sealed record PotentialResult : Result
{
    public string Goal { get; init; } = TaskKind.Timed.Goal.Name;

    /// <summary>It is positive where work is spent.</summary>
    public double? WorkDone { get; init; }

    public double? WorkDoneError { get; init; }

    public double? WorkStd { get; init; }

    public double? Failure { get; init; }

    public double? FailureError { get; init; }

    public double? FreeEnergyChange { get; init; }

    /// <summary>⟨exp(−(W − ΔF))⟩, where there is no feedback and the sample can tell it.</summary>
    public double? Jarzynski { get; init; }

    public double? JarzynskiError { get; init; }

    public double? Power { get; init; }

    public double? PowerError { get; init; }

    public double? WorkPower { get; init; }

    public double? WorkPowerError { get; init; }

    /// <summary>None is known for a formula.</summary>
    public double? Ceiling { get; init; }

    public double? EffectiveTemperature { get; init; }

    public double? EffectiveTemperatureError { get; init; }

    public double? XRms { get; init; }

    public double? XRmsError { get; init; }

    public double? VRms { get; init; }

    /// <summary>This share of the trajectories ran away. If there are any, nothing else is measured.</summary>
    public double Escaped { get; init; }

    public long Trajectories { get; init; }

    /// <summary>It is the step of the integrator.</summary>
    public double TimeStep { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? WorkDoneJoules { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? WorkDoneErrorJoules { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? PowerWatts { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? PowerErrorWatts { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? EffectiveTemperatureKelvin { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? XRmsMetres { get; init; }

    /// <summary>It is the failure plus the price of the work, where a search minimises that sum.</summary>
    [JsonPropertyOrder(AfterEffort)]
    public double? Objective { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? ObjectiveError { get; init; }

    public override Headline Headline()
    {
        Goal goal = TaskKind.Seeking(Goal).Goal;
        return Goal switch
        {
            "failure" => new(goal, Failure, FailureError, Ceiling),
            "work" => new(goal, WorkDone, WorkDoneError, Ceiling) { InSi = InSi(WorkDoneJoules, "J") },
            _ => new(goal, Power, PowerError, Ceiling) { InSi = InSi(PowerWatts, "W") },
        };

        static (double?, double?, string)? InSi(double? value, string unit) => value is null ? null : (value, null, unit);
    }

    public override IEnumerable<(string Name, string Value)> Lines() => Lines(NumberFormat.Plain);

    public IEnumerable<(string Name, string Value)> Lines(NumberFormat format)
    {
        string Measured(double value, double? error) => format.WithError(value, error ?? 0);
        string InSi(double? value, string unit) => format.Si(value, unit) is { } text ? $" = {text}" : "";

        if (!Stable) yield return (Goal, $"none: {format.Number(100 * Escaped, 3)}% of the trajectories escaped");
        if (Failure is { } failure)
        {
            string count = FormattableString.Invariant($"{failure * Trajectories:N0} of {Trajectories:N0}");
            yield return ("failure", $"{Measured(failure, FailureError)} ({count})");
        }

        string joules = WorkDoneJoules is { } energy ? $" = {format.Number(energy)} J" : "";
        if (WorkDone is { } work) yield return ("work done", $"{Measured(work, WorkDoneError)} kT{joules}");
        if (Objective is { } objective)
            yield return ("objective", $"{Measured(objective, ObjectiveError)}, the failure and the price of the work");
        if (WorkStd is { } deviation) yield return ("work std", $"{format.Number(deviation)} kT");
        if (FreeEnergyChange is { } change) yield return ("free energy change", $"{format.Number(Math.Round(change, 6) + 0.0, 5)} kT");
        if (Jarzynski is { } mean) yield return ("<exp(-(W - dF))>", Measured(mean, JarzynskiError));
        if (Power is { } power) yield return ("power", $"{Measured(power, PowerError)} kT/t_r{InSi(PowerWatts, "W")}");
        if (EffectiveTemperature is { } temperature)
        {
            yield return ("by summed work", $"{Measured(WorkPower ?? 0, WorkPowerError)} kT/t_r");
            yield return (
                "temperature", $"{Measured(temperature, EffectiveTemperatureError)} of the bath's{InSi(EffectiveTemperatureKelvin, "K")}");
        }

        if (XRms is { } rms) yield return ("x rms", $"{Measured(rms, XRmsError)} sigma{InSi(XRmsMetres, "m")}");
        yield return ("trajectories", FormattableString.Invariant($"{Trajectories:N0}, in steps of {format.Number(TimeStep, 3)}"));
    }
}
