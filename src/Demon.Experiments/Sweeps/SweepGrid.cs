using System.Globalization;
using System.Text.RegularExpressions;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Sources;
using Demon.Experiments.Text;

namespace Demon.Experiments.Sweeps;

/// <summary>One training of a sweep.</summary>
/// <param name="Folder">Its run folder, inside the sweep's.</param>
/// <param name="Values">The value of each varied key, as text.</param>
/// <param name="Experiment">Its whole experiment file.</param>
internal sealed record SweepPoint(string Folder, IReadOnlyList<string> Values, string Experiment)
{
    public Experiment Resolve() =>
        Scenarios.Experiment.Read(TomlSettings.Parse(Experiment, $"the experiment of {Folder}"), RawSettings.Empty);
}

/// <summary>Every combination of the varied values, the last key running fastest. It is stored as sweep.json.</summary>
internal sealed partial record SweepGrid(IReadOnlyList<string> Keys, IReadOnlyList<SweepPoint> Points)
{
    public const int MaxPoints = 10_000;

    /// <summary>Of all the points' experiment files together.</summary>
    private const int MaxCharacters = 200_000_000;

    private const string Option = "--vary";

    /// <summary>Checks every point, so that nothing is trained unless all can be.</summary>
    /// <param name="fileOrPreset">The experiment.</param>
    /// <param name="overrides">section.key=VALUE, for every point.</param>
    /// <param name="variations">section.key=A,B,…</param>
    /// <param name="notes">Receives the points' <see cref="Experiment.Notes"/>.</param>
    public static SweepGrid Plan(string fileOrPreset, IEnumerable<string> overrides, IEnumerable<string> variations, ISet<string> notes)
    {
        var name = SourceName.Resolve(fileOrPreset);
        notes.UnionWith(name.Notes);
        RawSettings given = name.ReadExperiment();
        RawSettings common = Overrides.Parse(overrides);
        Setting[][] axes = [.. variations.Select(Axis)];

        // As one settings, so that a key which is both set and varied, or varied twice, is refused.
        RawSettings Changes(IEnumerable<Setting> values) => new(common.Settings.Concat(values));
        double count = axes.Aggregate(1.0, (product, axis) => product * axis.Length);
        if (count > MaxPoints) throw new BadInputException($"{Option} makes {NumberText.Exact(count)} points. The limit is {MaxPoints}.");
        IEnumerable<Setting[]> combinations = axes.Aggregate(
            (IEnumerable<Setting[]>)[[]], (heads, axis) => heads.SelectMany(head => axis.Select(value => (Setting[])[.. head, value])));

        List<SweepPoint> points = [];
        long characters = 0;
        Goal? goal = null;
        foreach (Setting[] values in combinations)
        {
            var experiment = Experiment.Read(given, Changes(values));
            experiment.RequireSound();
            goal ??= experiment.Goal;
            if (experiment.Goal != goal)
                throw new BadInputException($"{Option} makes points that optimise different things. Sweep each by itself.");
            notes.UnionWith(experiment.Notes);
            string number = (points.Count + 1).ToString(CultureInfo.InvariantCulture).PadLeft(NumberText.Exact(count).Length, '0');
            points.Add(new SweepPoint($"point-{number}", [.. values.Select(setting => TextOf(setting.Value))], experiment.ToToml()));
            if ((characters += points[^1].Experiment.Length) > MaxCharacters)
                throw new BadInputException($"The points' experiment files pass {MaxCharacters / 1_000_000} MB together. Split the sweep.");
        }

        return new SweepGrid([.. axes.Select(axis => axis[0].Key.Name)], points);
    }

    public IEnumerable<Experiment> Experiments() => Points.Select(point => point.Resolve());

    /// <summary>What every point optimises.</summary>
    public Goal Goal() => Points[0].Resolve().Goal;

    private static string TextOf(object value) => value switch
    {
        string text => text,
        long whole => whole.ToString(CultureInfo.InvariantCulture),
        _ => TomlText.Of(value),
    };

    private static Setting[] Axis(string variation)
    {
        (Key key, string list) = Overrides.Split(variation, Option);
        var whole = new Setting(key, list, Option);
        List<string> items = Overrides.SplitList(list);
        if (items.Contains("")) throw whole.Refusal($"has an empty value in \"{Spelling.Excerpt(list)}\".");
        if (items.Zip(items.Skip(1))
            .FirstOrDefault(pair => MaybeOneNumber().IsMatch($"{pair.First},{pair.Second}")) is (string first, string second))
        {
            throw whole.Refusal(
                $"is ambiguous at \"{first},{second}\". Commas separate values here: write decimal points, and give each value its unit.");
        }

        Setting[] values = [.. items.SelectMany(item => Expand(item, whole)).Select(value => whole with { Value = value })];
        return values.CountBy(setting => TextOf(setting.Value)).FirstOrDefault(pair => pair.Value > 1).Key is { } repeated
            ? throw whole.Refusal($"has the value {repeated} twice. If commas mark decimals, write points: commas separate values here.")
            : values;
    }

    private static IEnumerable<object> Expand(string item, Setting whole)
    {
        if (WholeRange().Match(item) is not { Success: true } range) return [Overrides.ValueOf(item)];
        int first = int.Parse(range.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        int last = int.Parse(range.Groups[2].ValueSpan, CultureInfo.InvariantCulture);
        return last >= first && last - first < MaxPoints ? Enumerable.Range(first, last - first + 1).Select(value => (object)(long)value)
            : throw whole.Refusal($"has the range {item}, which must rise, by less than {MaxPoints}.");
    }

    [GeneratedRegex(@"^([0-9]{1,9})\.\.([0-9]{1,9})$")]
    private static partial Regex WholeRange();

    /// <summary>"0,02" or "1,5 kHz": a whole number, and then one with a leading zero or with a unit that the first lacks.</summary>
    [GeneratedRegex(@"^-?(\d+,0\d|[1-9]\d*,\d+(?![eE][-+]?\d)\s*\p{L})")]
    private static partial Regex MaybeOneNumber();
}
