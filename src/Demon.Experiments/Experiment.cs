using System.Collections;
using Demon.Evolution;
using Demon.Experiments.Power;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Physics.Statistics;

namespace Demon.Experiments;

/// <summary>An experiment file with every value checked, resolved and in the paper's units.</summary>
internal sealed record Experiment(Apparatus Apparatus, ProtocolShape Shape)
{
    public const long DefaultEvents = 3_000_000;

    public SiScale Scale { get; init; } = new();

    /// <summary>What is evaluated, and where a training starts; null for a random start.</summary>
    public double[]? Parameters { get; init; }

    /// <summary>The CSV file that the protocol was read from, if any.</summary>
    public string? TablePath { get; init; }

    /// <summary>Feedback events in a measurement.</summary>
    public long Events { get; init; } = DefaultEvents;

    /// <summary>Intervals discarded from each trajectory; null for automatic.</summary>
    public long? BurnIn { get; init; }

    public SearchSettings Search { get; init; } = new();

    public PowerSearch Scoring { get; init; } = new();

    /// <summary>Values that were given in SI units, as typed: "28 us" stays 28 µs when Q or the interval is changed later.</summary>
    public IReadOnlyDictionary<Key, string> Typed { get; init; } = new Dictionary<Key, string>();

    /// <summary>What the user should be told about values that were dropped or have no effect.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public ulong Seed => Search.Seed;

    public Protocol Protocol => new(Shape, Parameters ?? throw new InvalidOperationException("This experiment has no parameters."));

    /// <summary>A TOML file or a preset, with section.key=VALUE laid over it.</summary>
    public static Experiment Load(string fileOrPreset, params IEnumerable<string> overrides) =>
        Read(Source.SettingsOf(fileOrPreset), Overrides.Parse(overrides));

    public static Experiment Read(RawSettings given, RawSettings overrides)
    {
        List<string> notes = [];
        RawSettings settings = ProtocolSection.WithoutLeftovers(given, overrides, notes).With(overrides);
        SiScale scale = ApparatusSections.ReadScale(settings);
        Apparatus apparatus = ApparatusSections.Read(settings, scale, notes);
        (ProtocolShape shape, double[]? parameters) = ProtocolSection.Read(settings, scale, notes);
        return new Experiment(apparatus, shape)
        {
            Scale = scale,
            Parameters = parameters,
            TablePath = settings[Key.Table]?.FilePath(),
            Events = settings[Key.Events]?.Whole(MeasurementPlan.MinEvents, MeasurementPlan.MaxEvents) ?? DefaultEvents,
            BurnIn = settings[Key.BurnIn] is { IsAutomatic: false } burnIn ? burnIn.Whole(0, MeasurementPlan.MaxBurnIn) : null,
            Search = SearchSection.Read(settings, shape.ParameterCount),
            Scoring = SearchSection.ReadScoring(settings, scale),
            Typed = ApparatusSections.Typed(settings),
            Notes = notes,
        };
    }

    public PowerProblem Problem() => new(Apparatus, Shape, Parameters, Scoring, Events, BurnIn, Seed);

    /// <summary>This experiment with section.key=VALUE laid over it.</summary>
    public Experiment With(params IEnumerable<string> overrides) => Read(ToSettings(), Overrides.Parse(overrides));

    /// <summary>Every value, such that <see cref="Read"/> gives this experiment back to the bit.</summary>
    /// <param name="origin">What messages say the values came from.</param>
    /// <param name="withUnits">False for plain numbers alone.</param>
    public RawSettings ToSettings(string origin = "the experiment", bool withUnits = true)
    {
        IEnumerable<(Key Key, object? Value)> values =
        [
            (Key.Format, (long)StoredFormat.Version),
            .. ApparatusSections.Write(Apparatus, Scale, withUnits ? Typed : null),
            .. ProtocolSection.Write(Shape, Parameters),
            (Key.Events, Events),
            (Key.BurnIn, (object?)BurnIn ?? "auto"),
            .. SearchSection.Write(Search, Scoring),
        ];
        return new RawSettings(values.Where(pair => pair.Value is not null).Select(pair => new Setting(pair.Key, pair.Value!, origin)));
    }

    /// <summary>A commented experiment file that needs no other file.</summary>
    public string ToToml()
    {
        RawSettings settings = ToSettings(), plain = ToSettings(withUnits: false);
        return TomlText.Of(settings, Typed.Keys.Where(key => settings[key]!.Value is string)
            .ToDictionary(key => key, key => $"{NumberText.Rounded((double)plain[key]!.Value)} in the paper's units"));
    }

    /// <summary>The keys whose values differ, whatever units they were typed in.</summary>
    public IEnumerable<Key> Differences(Experiment other)
    {
        RawSettings these = ToSettings(withUnits: false), those = other.ToSettings(withUnits: false);
        return Key.All.Where(key => !StructuralComparisons.StructuralEqualityComparer.Equals(these[key]?.Value, those[key]?.Value));
    }
}
