using System.Text.Json.Serialization;
using Demon.Physics;
using TravelTheory = Demon.Physics.Harmonic.Theory.Travel.TravelCeiling;

namespace Demon.Trap;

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

    /// <summary>The theory gives this for a linear protocol with unlimited travel.</summary>
    [JsonPropertyOrder(AfterEffort)]
    public double? ExactPower { get; init; }

    /// <summary>The most that a demon knowing x and v can extract within the travel. Null for unlimited travel, or if unresolved.</summary>
    [JsonPropertyOrder(AfterEffort)]
    public double? TravelCeiling { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? TravelCeilingWatts { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public string? TravelCeilingNote { get; init; }

    /// <summary>It is empty unless the power is well below <see cref="Ceiling"/>.</summary>
    [JsonPropertyOrder(AfterEffort)]
    public IReadOnlyList<Hindrance> HeldBackBy { get; init; } = [];

    /// <summary>The least power within the tolerances. It is null if nothing is uncertain, or if the protocol can run away.</summary>
    [JsonPropertyOrder(AfterEffort)]
    public double? WorstPower { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? WorstPowerError { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public double? WorstPowerKtPerSecond { get; init; }

    [JsonPropertyOrder(AfterEffort)]
    public MarginFields? Margins { get; init; }

    public static PowerResult Of(PowerExperiment experiment, Measurement measured, Safety? safety = null)
    {
        SiScale scale = experiment.Scale;
        double ceiling = Physics.Ceiling.Of(experiment.Apparatus, experiment.Shape);
        double? rate = 1 / scale.RelaxationTime(experiment.Apparatus.Quality);
        double? watts = scale.ThermalEnergy * rate;
        var withinTravel = TravelTheory.Of(experiment.Apparatus);
        var result = new PowerResult
        {
            Ceiling = ceiling,
            CeilingWatts = ceiling * watts,
            TravelCeiling = withinTravel?.Power,
            TravelCeilingWatts = withinTravel?.Power * watts,
            TravelCeilingNote = withinTravel is { Power: null } ? WhyUnresolved(experiment.Apparatus, withinTravel.UpperBound) : null,
            Events = measured.Events,
        };
        if (!measured.Stable) return result;

        safety ??= Safety.Of(experiment);
        return result with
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
            HeldBackBy = new Hindrances(experiment, measured).Find(ceiling, withinTravel?.Power),
            WorstPower = safety.Worst?.Power,
            WorstPowerError = safety.Worst?.Power is null ? null : safety.Worst.Error,
            WorstPowerKtPerSecond = safety.Worst?.Power * rate,
            Margins = safety.Margins,
            Warnings = [.. PowerWarnings.Of(experiment, measured, ceiling), .. safety.Warnings(experiment)],
        };
    }

    public override Headline Headline()
    {
        double? lowerWatts = TravelBinds() ? TravelCeilingWatts : CeilingWatts;
        return new(Goal, Power, PowerError, LowerCeiling()) { InSi = CeilingWatts is null ? null : (PowerWatts, lowerWatts, "W") };
    }

    public override IEnumerable<(string Name, string Value)> Lines() => PowerResultText.Of(this);

    public override IEnumerable<string> WarningsOfSearch() => HeldBackBy
        .Where(hindrance => hindrance.Cause is Hindrances.Search or Hindrances.Wandering)
        .Select(hindrance => $"The result is well below what these inputs allow. {hindrance.Advice}");

    public bool TravelBinds() => TravelCeiling < Ceiling;

    public double LowerCeiling() => Math.Min(Ceiling, TravelCeiling ?? Ceiling);

    /// <summary>Significant digits that an exact value needs to be compared with the power.</summary>
    public int Digits() => NumberFormat.DigitsToCompare(LowerCeiling(), PowerError);

    /// <summary>The power as a percentage of the lower ceiling; null if none is extracted, or the ceiling is lost in the error.</summary>
    public double? PercentOfCeiling() =>
        Power > 0 && LowerCeiling() > Experiments.Scenarios.Headline.Significant * PowerError ? 100 * Power / LowerCeiling() : null;

    private static string WhyUnresolved(Apparatus apparatus, double upperBound)
    {
        string cause = apparatus.IsOneMode
            ? "No grid of the allowed size resolves it, since the motion is slow against the interval or the travel is very short."
            : "It is computed only for one mode without low-passes.";
        return $"{cause} It is at most {NumberText.Rounded(upperBound, 4)}.";
    }
}
