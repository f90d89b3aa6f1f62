using System.Text.Json.Serialization;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics;

namespace Demon.Experiments.Power;

/// <summary>The steady state of a protocol in a harmonic trap.</summary>
internal sealed record PowerResult : Result
{
    public static Goal Goal { get; } = new("power", "kT/t_r", MoreIsBetter: true);

    public double? Power { get; init; }

    public double? PowerError { get; init; }

    public double? WorkPower { get; init; }

    public double? WorkPowerError { get; init; }

    public double Ceiling { get; init; }

    public double? EffectiveTemperature { get; init; }

    public double? WorkStd { get; init; }

    public double? XRms { get; init; }

    public double? VRms { get; init; }

    public double? TrapRms { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? PowerWatts { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? PowerErrorWatts { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? CeilingWatts { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? PowerKtPerSecond { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? EffectiveTemperatureKelvin { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? XRmsMetres { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? VRmsMetresPerSecond { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? TrapRmsMetres { get; init; }

    /// <summary>Of a linear protocol with unlimited travel, from the theory.</summary>
    [JsonPropertyOrder(AfterEffort)]
    public double? ExactPower { get; init; }

    public static PowerResult Of(PowerExperiment experiment, Measurement measured)
    {
        SiScale scale = experiment.Scale;
        double ceiling = Physics.Ceiling.Of(experiment.Apparatus, experiment.Shape);
        double? rate = 1 / scale.RelaxationTime(experiment.Apparatus.Quality);
        double? watts = scale.ThermalEnergy * rate;
        var result = new PowerResult { Ceiling = ceiling, CeilingWatts = ceiling * watts, Events = measured.Events };
        return !measured.Stable ? result : result with
        {
            Stable = true,
            Power = measured.Power,
            PowerError = measured.PowerError,
            WorkPower = measured.WorkPower,
            WorkPowerError = measured.WorkPowerError,
            EffectiveTemperature = measured.EffectiveTemperature,
            WorkStd = measured.WorkStd,
            XRms = measured.XRms,
            VRms = measured.VRms,
            TrapRms = measured.TrapRms,
            PowerWatts = measured.Power * watts,
            PowerErrorWatts = measured.PowerError * watts,
            PowerKtPerSecond = measured.Power * rate,
            EffectiveTemperatureKelvin = measured.EffectiveTemperature * scale.Temperature,
            XRmsMetres = measured.XRms * scale.Sigma,
            VRmsMetresPerSecond = measured.VRms * scale.ThermalVelocity,
            TrapRmsMetres = measured.TrapRms * scale.Sigma,
            ExactPower = measured.ExactPower,
            Warnings = [.. PowerWarnings.Of(experiment, measured, ceiling)],
        };
    }

    public override Headline Headline() => new(Goal, Power, PowerError, Ceiling)
    {
        InSi = CeilingWatts is null ? null : (PowerWatts, CeilingWatts, "W"),
    };

    public override IEnumerable<(string Name, string Value)> Lines() => PowerResultText.Of(this);

    /// <summary>Significant digits that an exact value needs to be compared with the power.</summary>
    public int Digits() => NumberFormat.DigitsToCompare(Ceiling, PowerError);

    /// <summary>The power as a percentage of the ceiling; null if none is extracted, or the ceiling is lost in the error.</summary>
    public double? PercentOfCeiling() => Power > 0 && Ceiling > Scenarios.Headline.Significant * PowerError ? 100 * Power / Ceiling : null;
}
