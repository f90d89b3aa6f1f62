using System.Text.Json;
using System.Text.Json.Serialization;
using Demon.Evolution.Rounds;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Scoring;

/// <summary>
/// A job has all that a worker must know to evaluate genomes. The formulas travel as text, and the worker compiles them itself. Only a
/// worker of the same version reads a job, and nothing stores one.
/// </summary>
internal sealed record PotentialJob(PotentialTask Task, ControlShape Shape, TimeGrid Grid, SamplingPlan Plan)
{
    public Softness? Softness { get; init; }

    /// <summary>Only a measurement has one.</summary>
    public TimeGrid? FineGrid { get; init; }

    /// <summary>A measurement has it if it is to test Jarzynski's equality.</summary>
    public double? FreeEnergyChange { get; init; }

    public IEvaluator Evaluator(int? bits = null) =>
        FineGrid is null ? new PotentialScorer(this, bits) : new PotentialMeasurer(this, FineGrid, bits);

    public Workload ToWorkload()
    {
        string objective = PotentialScenario.Instance.ObjectiveOf(JsonSerializer.Serialize(this, PotentialJobJson.Default.PotentialJob));
        var workload = new Workload(objective, Plan.Segments, Tally.WidthWith(Task.Requirements.Count)) { Cost = Plan.Events };
        if (FineGrid is null && Task.Requirements.Count == 0) return workload;

        var formulas = new TaskFormulas(Task);
        return FineGrid is null
            ? workload with { Constraints = [.. formulas.Requirements.Select(requirement => requirement.Constraint)] }
            : workload with { Width = 2 * Sample.WidthOf(PotentialMeasurer.ColumnsOf(formulas, FreeEnergyChange)) };
    }

    /// <exception cref="JsonException">The text is no job.</exception>
    public static PotentialJob Parse(string text) =>
        JsonSerializer.Deserialize(text, PotentialJobJson.Default.PotentialJob) ?? throw new JsonException("The job is null.");
}

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    IgnoreReadOnlyProperties = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(PotentialJob))]
internal sealed partial class PotentialJobJson : JsonSerializerContext;
