using System.Text.Json;
using System.Text.Json.Serialization;
using Demon.Evolution.Rounds;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

/// <summary>
/// All that a worker must know to evaluate genomes. The formulas travel as text, and the worker reads and compiles them itself. Only a
/// worker of the same version reads a job, and nothing stores one.
/// </summary>
internal sealed record PotentialJob(PotentialTask Task, ControlShape Shape, TimeGrid Grid, SamplingPlan Plan)
{
    public Aim Aim { get; init; } = new();

    /// <summary>How a score blurs failure.</summary>
    public Softness? Softness { get; init; }

    /// <summary>
    /// Null for a score. A measurement gives a <see cref="Sample"/> on this finer grid, and then one on <see cref="Grid"/>.
    /// </summary>
    public TimeGrid? FineGrid { get; init; }

    /// <summary>Of a measurement that is to test Jarzynski's equality.</summary>
    public double? FreeEnergyChange { get; init; }

    public Workload ToWorkload()
    {
        string objective = PotentialScenario.Instance.ObjectiveOf(JsonSerializer.Serialize(this, PotentialJobJson.Default.PotentialJob));
        return new Workload(objective, Plan.Segments, FineGrid is null ? Tally.Width : 2 * Sample.Width) { Cost = Plan.Events };
    }

    /// <exception cref="JsonException">The text is no job.</exception>
    public static PotentialJob Parse(string text) =>
        JsonSerializer.Deserialize(text, PotentialJobJson.Default.PotentialJob) ?? throw new JsonException("The job is null.");
}

/// <summary>The serialiser of a <see cref="PotentialJob"/>, generated at compile time.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    IgnoreReadOnlyProperties = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(PotentialJob))]
internal sealed partial class PotentialJobJson : JsonSerializerContext;
