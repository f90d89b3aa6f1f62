using System.Text.Json.Serialization;
using Demon.Cluster.Calls;
using Demon.Experiments.Text;

namespace Demon.Experiments.Scenarios;

/// <summary>
/// What a command found, as --json prints it and result.json keeps it. A scenario adds its own fields, which are null where they do not
/// apply.
/// </summary>
internal abstract record Result
{
    /// <summary>The <see cref="JsonPropertyOrderAttribute"/> of a scenario's fields that follow the effort. Others precede it.</summary>
    protected const int AfterEffort = 2;

    [JsonPropertyOrder(-1)]
    public int Format { get; init; } = StoredFormat.Version;

    /// <summary>False if trajectories ran away, so that there is nothing to measure.</summary>
    [JsonPropertyOrder(-1)]
    [JsonRequired]
    public bool Stable { get; init; }

    /// <summary>Simulated, burn-in included: by the command, or in result.json by the whole run.</summary>
    [JsonPropertyOrder(1)]
    public long Events { get; init; }

    [JsonPropertyOrder(1)]
    public double Seconds { get; init; }

    [JsonPropertyOrder(3)]
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Of a training: those of its ordinary search.</summary>
    [JsonPropertyOrder(3)]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Generations { get; init; }

    /// <summary>Of a training that went on to many starts: the least search.budget that repeats it.</summary>
    [JsonPropertyOrder(3)]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Budget { get; init; }

    /// <summary>Of such a training.</summary>
    [JsonPropertyOrder(3)]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ExplorationSummary? Exploration { get; init; }

    /// <summary>Of a training: <see cref="Runs.RunIdentity.OfResult"/>, which tells whether its experiment has changed since.</summary>
    [JsonPropertyOrder(3)]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? ExperimentDigest { get; init; }

    /// <summary>The one figure that sweeps, logs and <c>status</c> show.</summary>
    public abstract Headline Headline();

    /// <summary>The requirements of its experiment, as they were judged.</summary>
    public virtual IReadOnlyList<RequirementResult> Judged() => [];

    /// <summary>The requirements that were not met, as they were typed; null if there are none.</summary>
    public string? Unmet() =>
        Judged().Any(own => !own.Met) ? string.Join("; ", Judged().Where(own => !own.Met).Select(own => own.Text)) : null;

    /// <summary>The <see cref="Headline"/> for a cell of a table, where it must not pass for one that met its requirements.</summary>
    public string Cell(NumberFormat format) => Headline().Text(format) + (Stable && Unmet() is not null ? " (requirement not met)" : "");

    /// <summary>The results that the user has named.</summary>
    public virtual IReadOnlyDictionary<string, MeasuredValue> Named() => new Dictionary<string, MeasuredValue>();

    /// <summary>The quantities in its goal, where that is a formula of several. A sweep draws them against each other.</summary>
    public virtual IReadOnlyDictionary<string, MeasuredValue> PartsOfGoal() => new Dictionary<string, MeasuredValue>();

    /// <summary>This result with the calls that led to it, for an experiment that has a <see cref="Experiment.Callable"/>.</summary>
    public virtual Result Counting(EvaluationMemory memory) => this;

    /// <summary>What to warn of if this is the result of a search: that the search is known to have missed something better.</summary>
    public virtual IEnumerable<string> WarningsOfSearch() => [];

    /// <summary>A line for each quantity, in plain ASCII, which every console and batch log can show.</summary>
    public abstract IEnumerable<(string Name, string Value)> Lines();
}
