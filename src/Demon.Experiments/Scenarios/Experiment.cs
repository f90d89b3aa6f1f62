using System.Collections;
using Demon.Cluster.Calls;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Sources;
using Demon.Experiments.Text;

namespace Demon.Experiments.Scenarios;

/// <summary>The work that measures one protocol, and the reading of its answer.</summary>
internal sealed record PlannedMeasurement(Workload Workload, Func<double[], Result> Read);

/// <summary>An experiment file with every value checked and resolved. Each scenario derives its own.</summary>
internal abstract record Experiment
{
    /// <summary>What is evaluated, and where a training starts; null for a random start.</summary>
    public double[]? Parameters { get; init; }

    /// <summary>The file that the protocol was read from, if any.</summary>
    public string? TablePath { get; init; }

    public SearchSettings Search { get; init; } = new();

    /// <summary>Values that were given in SI units, as typed: "28 us" stays 28 µs when Q or the interval is changed later.</summary>
    public IReadOnlyDictionary<Key, string> Typed { get; init; } = new Dictionary<Key, string>();

    /// <summary>The keys whose values are still marked as guesses.</summary>
    public IReadOnlyList<Key> Assumed { get; init; } = [];

    /// <summary>What the user should be told about values that were dropped or have no effect.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public ulong Seed => Search.Seed;

    public virtual UnitText Units => new();

    public abstract Scenario Scenario { get; }

    public abstract Goal Goal { get; }

    public abstract int ParameterCount { get; }

    /// <summary>A TOML file or a preset, with section.key=VALUE laid over it.</summary>
    public static Experiment Load(string fileOrPreset, params IEnumerable<string> overrides)
    {
        var name = SourceName.Resolve(fileOrPreset);
        return Read(name.ReadExperiment(), Overrides.Parse(overrides)).Noting(name.Notes);
    }

    public static Experiment Read(RawSettings given, RawSettings overrides)
    {
        RawSettings settings = given.With(overrides);
        Scenario scenario = ScenarioTable.For(settings);
        Experiment experiment = scenario.Read(given, overrides);
        ProtocolKeys.RequireCount(settings, experiment);
        SearchKeys.RequireBudgetForOneSearch(settings, experiment);
        experiment = experiment with
        {
            Typed = experiment.Units.TypedIn(settings),
            Assumed = [.. settings.Settings.Where(setting => setting.IsAssumed).Select(setting => setting.Key)],
        };
        return experiment.Noting(experiment.Units.Warnings());
    }

    /// <summary>Parameters that a theory gives, for an experiment that has none; null if they must be searched for.</summary>
    public virtual double[]? DesignedParameters() => null;

    /// <summary>False if there are no parameters to start from, and no search could improve on <see cref="DesignedParameters"/>.</summary>
    public virtual bool NeedsSearch() => true;

    /// <summary>The search for the best protocol. Its validation must be the champion's <see cref="Measurement"/>.</summary>
    public abstract IProblem Problem();

    /// <summary>Where evaluations may be dear or may fail, this answers its rounds call by call. Otherwise null.</summary>
    public virtual ICallable? Callable() => null;

    /// <summary>The experiment with which a new run spends a time.</summary>
    public virtual Experiment ForTime() => this;

    /// <summary>
    /// What a search's score means to the user, where it mixes the <see cref="Goal"/> with something else. Otherwise null.
    /// </summary>
    public virtual double? ObjectiveOf(double score) => null;

    /// <summary>Why a search may not do what is expected of it, or keep the <see cref="Parameters"/> that it starts from.</summary>
    public virtual IEnumerable<string> WarningsOfStart() => [];

    /// <summary>Why no simulation of it can be right; null for a sound experiment. A stored run with a flaw still opens.</summary>
    public virtual string? Flaw() => null;

    /// <summary>Refuses to begin new work on an experiment with a <see cref="Flaw"/>.</summary>
    public void RequireSound()
    {
        if (Flaw() is { } flaw) throw new BadInputException(flaw);
    }

    /// <summary>Its [protocol], as the start of a training with other settings.</summary>
    public virtual RawSettings ProtocolFor(RawSettings settings, string origin, List<string> notes) =>
        ToSettings(origin).Where(key => key.Section == ProtocolKeys.Section);

    /// <summary>Says so if another file of the same run gives the parameters another meaning, which no digest would show.</summary>
    public virtual string? ConflictWith(string file, Func<Experiment?> other, string otherFile) => null;

    /// <summary>The measurement of <see cref="Parameters"/>.</summary>
    public abstract PlannedMeasurement Measurement();

    /// <summary>The result of a <see cref="Measurement"/>, with the warnings about the experiment itself.</summary>
    public Result ResultOf(PlannedMeasurement measurement, double[] answer)
    {
        Result result = measurement.Read(answer);
        return result with { Warnings = [.. Units.Warnings(), .. result.Warnings] };
    }

    /// <summary>The <see cref="Headline.Ceiling"/> that its result will have; null where none is known.</summary>
    public virtual double? BestPossible() => null;

    public virtual IReadOnlyList<ExportFormat> ExportFormats() => [];

    public virtual ExportReview ReviewOfExport() => new(new object(), [], []);

    /// <summary>A warning for each value that is still marked as a guess.</summary>
    public IEnumerable<string> WarningsOfAssumed() => ToSettings().Settings.Where(setting => setting.IsAssumed).Select(setting =>
        $"{setting.Key.Name} = {Spelling.Excerpt(TomlText.Of(setting.Value))} is still marked as {Setting.AssumedMark}. " +
        "Put in the true value, and remove the mark from its comment.");

    /// <summary>This experiment with section.key=VALUE laid over it.</summary>
    public Experiment With(params IEnumerable<string> overrides) => Read(ToSettings(), Overrides.Parse(overrides));

    public Experiment Noting(IEnumerable<string> notes) => this with { Notes = [.. Notes, .. notes] };

    /// <summary>Every key in the order of a written file, with its value as a plain file would state it, or null.</summary>
    public IEnumerable<(Key Key, object? Value)> Values() => [GeneralKeys.Format.Holding(StoredFormat.Version), .. OwnValues()];

    /// <summary>Every value, such that <see cref="Read"/> gives this experiment back to the bit.</summary>
    /// <param name="origin">What messages say the values came from.</param>
    /// <param name="withUnits">False for plain numbers alone.</param>
    public RawSettings ToSettings(string origin = "the experiment", bool withUnits = true)
    {
        Dictionary<Key, string> texts = withUnits ? Units.WithUnits() : [];

        // The text of a list is the list in TOML.
        object Stated(Key key, object plain) =>
            !texts.TryGetValue(key, out string? text) ? plain : plain is Array ? TomlSettings.ParseValue(text)! : text;
        return new RawSettings(Values()
            .Where(pair => pair.Value is not null)
            .Select(pair => new Setting(pair.Key, Stated(pair.Key, pair.Value!), origin) { IsAssumed = Assumed.Contains(pair.Key) }));
    }

    /// <summary>A commented experiment file that needs no other file.</summary>
    public string ToToml() => TomlText.Of(Values().Select(pair => pair.Key), ToSettings(), Units.Remarks());

    /// <summary>The keys whose values differ, whatever units they were typed in.</summary>
    public IEnumerable<Key> Differences(Experiment other)
    {
        RawSettings these = ToSettings(withUnits: false);
        RawSettings those = other.ToSettings(withUnits: false);
        IEnumerable<Key> keys = these.Settings.Concat(those.Settings).Select(setting => setting.Key).Distinct();
        return keys.Where(key => !StructuralComparisons.StructuralEqualityComparer.Equals(these[key]?.Value, those[key]?.Value));
    }

    /// <summary><see cref="Values"/> without the format.</summary>
    protected abstract IEnumerable<(Key Key, object? Value)> OwnValues();
}
