using System.Text.Json.Serialization;
using Demon.Systems.Model;

namespace Demon.Systems;

/// <summary>Says what a protocol does in a system. A timed task has no power, and a steady one no work done.</summary>
internal sealed record PotentialResult : Result
{
    public string Goal { get; init; } = StatedGoal.LeastWork.Formula;

    /// <summary>It is positive where work is spent. In a cycle it is that of one.</summary>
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

    /// <summary>It is the goal, with the price of the work if there is one.</summary>
    [JsonPropertyOrder(AfterEffort)]
    public double? Objective { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? ObjectiveError { get; init; }

    /// <summary>A stored result without it has the usual sense of its goal.</summary>
    [JsonPropertyOrder(AfterEffort)]
    public bool? MoreIsBetter { get; init; }

    /// <summary>It is the work that a cycle gives, over <see cref="HeatIn"/>.</summary>
    [JsonPropertyOrder(AfterEffort)]
    public double? Efficiency { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? EfficiencyError { get; init; }

    /// <inheritdoc cref="Means.Quantities.HeatIn"/>
    [JsonPropertyOrder(AfterEffort)]
    public double? HeatIn { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? HeatInError { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public IReadOnlyList<RequirementResult> Requirements { get; init; } = [];

    [JsonPropertyOrder(AfterEffort)]
    public Dictionary<string, MeasuredValue> Measured { get; init; } = [];

    /// <summary>It has each quantity of a goal that has several.</summary>
    [JsonPropertyOrder(AfterEffort)]
    public Dictionary<string, MeasuredValue> GoalParts { get; init; } = [];

    public override IReadOnlyList<RequirementResult> Judged() => Requirements;

    public override IReadOnlyDictionary<string, MeasuredValue> PartsOfGoal() => GoalParts;

    public override Headline Headline()
    {
        Goal goal = new StatedGoal(Goal, MoreIsBetter ?? Goal == StatedGoal.MostPower.Formula).Named();
        return Goal switch
        {
            "failure" => new(goal, Failure, FailureError, Ceiling),
            "work" => new(goal, WorkDone, WorkDoneError, Ceiling) { InSi = InSi(WorkDoneJoules, "J") },
            "power" => new(goal, Power, PowerError, Ceiling) { InSi = InSi(PowerWatts, "W") },
            _ => new(goal, Objective, ObjectiveError, Ceiling),
        };

        static (double?, double?, string)? InSi(double? value, string unit) => value is null ? null : (value, null, unit);
    }

    public override IEnumerable<(string Name, string Value)> Lines() => Lines(NumberFormat.Plain);

    public IEnumerable<(string Name, string Value)> Lines(NumberFormat format)
    {
        string WithError(double value, double? error) => format.WithError(value, error ?? 0);
        string InSi(double? value, string unit) => format.Si(value, unit) is { } text ? $" = {text}" : "";

        foreach (RequirementResult requirement in Requirements.Where(requirement => !requirement.Met))
            yield return requirement.Line(format);
        if (Stable && Goal == "objective") yield return (Goal, new MeasuredValue(Objective, ObjectiveError).Text(format));
        if (!Stable) yield return (Goal, $"none: {format.Number(100 * Escaped, 3)}% of the trajectories escaped");
        if (Failure is { } failure)
        {
            string count = FormattableString.Invariant($"{failure * Trajectories:N0} of {Trajectories:N0}");
            yield return ("failure", $"{WithError(failure, FailureError)} ({count})");
        }

        string joules = WorkDoneJoules is { } energy ? $" = {format.Number(energy)} J" : "";
        if (WorkDone is { } work)
            yield return ("work done", $"{WithError(work, WorkDoneError)} kT{joules}{(Power is null ? "" : " in a cycle")}");
        if (Objective is { } objective && Goal == "failure" && objective != Failure)
            yield return ("objective", $"{WithError(objective, ObjectiveError)}, the failure and the price of the work");
        if (WorkStd is { } deviation) yield return ("work std", $"{format.Number(deviation)} kT");
        if (FreeEnergyChange is { } change) yield return ("free energy change", $"{format.Number(Math.Round(change, 6) + 0.0, 5)} kT");
        if (Jarzynski is { } mean) yield return ("<exp(-(W - dF))>", WithError(mean, JarzynskiError));
        if (Power is { } power) yield return ("power", $"{WithError(power, PowerError)} kT/t_r{InSi(PowerWatts, "W")}");
        if (EffectiveTemperature is { } temperature)
        {
            yield return ("by summed work", $"{WithError(WorkPower ?? 0, WorkPowerError)} kT/t_r");
            yield return (
                "temperature", $"{WithError(temperature, EffectiveTemperatureError)} of the bath's{InSi(EffectiveTemperatureKelvin, "K")}");
        }

        if (Efficiency is { } efficiency)
        {
            yield return ("heat taken in", $"{WithError(HeatIn ?? 0, HeatInError)} kT in a cycle");
            yield return ("efficiency", WithError(efficiency, EfficiencyError));
        }

        if (XRms is { } rms) yield return ("x rms", $"{WithError(rms, XRmsError)} sigma{InSi(XRmsMetres, "m")}");
        foreach (RequirementResult requirement in Requirements.Where(requirement => requirement.Met)) yield return requirement.Line(format);
        foreach ((string name, MeasuredValue value) in Measured) yield return (name, value.Text(format));
        foreach ((string text, MeasuredValue value) in GoalParts.ExceptBy(StatedGoal.Words, part => part.Key))
            yield return (text, value.Text(format));
        yield return ("trajectories", FormattableString.Invariant($"{Trajectories:N0}, in steps of {format.Number(TimeStep, 3)}"));
    }
}
