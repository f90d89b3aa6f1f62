using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Physics.Theory;

namespace Demon.Experiments.Runs;

/// <summary>What a command found, as --json prints it and result.json keeps it. What does not apply is null.</summary>
internal sealed record Result
{
    /// <summary>Standard errors by which a power must pass the ceiling before that is more than chance.</summary>
    private const double Significant = 3;

    /// <summary>The fields that make a row of a table.</summary>
    public static IReadOnlyList<string> Columns { get; } =
        [.. Json.Merge(new Result()).Select(field => field.Key).Except(["format", "warnings"])];

    public int Format { get; init; } = StoredFormat.Version;

    [JsonRequired]
    public bool Stable { get; init; }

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

    /// <summary>Simulated, burn-in included: by the command, or in result.json by the whole run.</summary>
    public long Events { get; init; }

    public double Seconds { get; init; }

    public double? PowerWatts { get; init; }

    public double? PowerErrorWatts { get; init; }

    public double? CeilingWatts { get; init; }

    public double? PowerKtPerSecond { get; init; }

    public double? EffectiveTemperatureKelvin { get; init; }

    public double? XRmsMetres { get; init; }

    public double? VRmsMetresPerSecond { get; init; }

    public double? TrapRmsMetres { get; init; }

    /// <summary>Of a linear protocol with unlimited travel, from the theory.</summary>
    public double? ExactPower { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Of a training.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Generations { get; init; }

    /// <summary>Of a training: <see cref="Resumption.Digest(Experiment)"/>, which tells whether its experiment has changed since.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? ExperimentDigest { get; init; }

    public static Result Of(Experiment experiment, Measurement measured)
    {
        SiScale scale = experiment.Scale;
        double ceiling = Physics.Ceiling.Of(experiment.Apparatus, experiment.Shape);
        double? rate = 1 / scale.RelaxationTime(experiment.Apparatus.Quality), watts = scale.ThermalEnergy * rate;
        var result = new Result { Ceiling = ceiling, CeilingWatts = ceiling * watts, Events = measured.Events };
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
            ExactPower = LinearTheory.Applies(experiment.Apparatus, experiment.Shape)
                ? LinearTheory.Solve(experiment.Apparatus, experiment.Protocol)?.Power
                : null,
            Warnings = [.. Doubts(experiment, measured, ceiling)],
        };
    }

    /// <summary>A cell for each of <see cref="Columns"/>; empty ones where there is no result.</summary>
    public static IEnumerable<object?> CellsOf(Result? result)
    {
        JsonObject fields = result is null ? [] : Json.Merge(result);
        return Columns.Select(column => fields[column]?.ToJsonString());
    }

    /// <summary>Significant digits that an exact value needs to be compared with the power. At high Q both start 0.99999.</summary>
    public int Digits() => Ceiling > 0 && PowerError > 0
        ? (int)Math.Clamp(Math.Floor(Math.Log10(Ceiling)) - Math.Floor(Math.Log10(PowerError!.Value)) + 1, 5, 14)
        : 5;

    /// <summary>The power as a percentage of the ceiling; null if none is extracted, or the ceiling is lost in the error.</summary>
    public double? PercentOfCeiling() => Power > 0 && Ceiling > Significant * PowerError ? 100 * Power / Ceiling : null;

    private static IEnumerable<string> Doubts(Experiment experiment, Measurement measured, double ceiling)
    {
        const string Longer = "Raise simulation.events or simulation.burn_in.";
        if (measured.Power - ceiling > Significant * measured.PowerError)
        {
            yield return $"The power lies above the ceiling of {NumberText.Rounded(ceiling, 5)}. " + (experiment.Apparatus.EulerSubsteps > 0
                ? "The Euler scheme heats the oscillator and the demon collects that heat; the exact integrator does not."
                : $"The trajectories are probably not yet steady. {Longer}");
        }

        if (!measured.HalvesAgree)
            yield return $"The power differs between the two halves of the trajectories, so they are not steady. {Longer}";
        else if (measured.MayStillCool)
            yield return "The oscillator may still be cooling, which would make the power too low. Raise simulation.burn_in.";
        if (!measured.EstimatorsAgree) yield return $"The heat and work estimators disagree, so the trajectories are not steady. {Longer}";
        if (measured.Drifts) yield return "Trap and oscillator wander off together, so x_rms and trap_rms grow with the length of the run.";
        if ((experiment.Shape as TableShape)?.Rounding(experiment.Parameters) is { } rounding && rounding > 0.01 * measured.TrapRms)
        {
            yield return $"The table's cell around zero is so wide that rounding moves the trap by up to {NumberText.Rounded(rounding, 1)} " +
                "sigma, so this result is not that of the table. Add points near the readings that occur.";
        }
    }
}
