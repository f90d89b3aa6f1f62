using System.Text.Json;
using System.Text.Json.Serialization;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Harmonic.Robust;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Kernel;
using Demon.Physics.Protocols;

namespace Demon.Trap.Scoring;

/// <summary>
/// All that a worker must know to evaluate genomes. It travels as JSON, which carries every public property that can be set, with every bit
/// of a number. Only a worker of the same version reads that text, and nothing stores it. A job without a fitness is a full measurement.
/// </summary>
internal sealed record PowerJob(Apparatus Apparatus, ProtocolShape Shape, MeasurementPlan Plan, Fitness? Fitness, double Excursion)
{
    public Tolerance? Tolerance { get; init; }

    /// <summary>The apparatuses on which a genome is scored: up to eight corners of the tolerance, or else the stated one.</summary>
    public static Apparatus[] CasesOf(Apparatus apparatus, Tolerance? tolerance)
    {
        if (tolerance is null) return [apparatus];
        var box = new ToleranceBox(apparatus, tolerance);
        return [.. box.Corners(bits: 3).Select(box.At)];
    }

    public static PowerJob Of(SteadyMeasurement measurement) =>
        new(measurement.Apparatus, measurement.Protocol.Shape, measurement.Plan, Fitness: null, Excursion: double.PositiveInfinity);

    public Workload ToWorkload()
    {
        string objective = PowerScenario.Instance.ObjectiveOf(JsonSerializer.Serialize(this, PowerJobJson.Default.PowerJob));
        int width = Fitness is null ? SampleSums.Width : Tally.Width;
        long ofCase = Plan.Segments * (Plan.BurnIn + Plan.Intervals) * Ensemble.Lanes;
        return new Workload(objective, Plan.Segments, width) { Cost = ofCase * CasesOf(Apparatus, Tolerance).Length };
    }

    /// <exception cref="JsonException">The text is no job.</exception>
    public static PowerJob Parse(string text)
    {
        PowerJob job = JsonSerializer.Deserialize(text, PowerJobJson.Default.PowerJob) ?? throw new JsonException("The job is null.");
        job.Apparatus.Validate();
        return job;
    }
}

/// <summary>The serialiser of a <see cref="PowerJob"/>, generated at compile time.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    IgnoreReadOnlyProperties = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(PowerJob))]
internal sealed partial class PowerJobJson : JsonSerializerContext;
