using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Experiments.Units;

namespace Demon.Feedback;

/// <summary>The values of an experiment that may be given in SI: how they were typed, and how they are shown.</summary>
internal sealed class SiValues(FeedbackExperiment experiment) : UnitText
{
    /// <summary>The settings that carry a unit. Those of [search] are kept as plain numbers.</summary>
    public override Dictionary<Key, string> TypedIn(RawSettings settings)
    {
        Dictionary<Key, string> typed = [];
        foreach (DimensionalValue value in experiment.DimensionalValues().Where(value => value.Key.Section != SearchKeys.Section))
        {
            if (settings[value.Key] is { HasUnit: true } setting) typed[value.Key] = setting.Text();
        }

        foreach ((Key key, _) in experiment.DimensionalLists())
        {
            if (settings[key] is { HasUnit: true } setting) typed[key] = TomlText.Of(setting.Items().Select(item => item.Value).ToArray());
        }

        return typed;
    }

    /// <summary>The text of each value that a file states with a unit: the scale's, and those typed so that still mean the same.</summary>
    public override Dictionary<Key, string> WithUnits()
    {
        Dictionary<Key, string> texts = ScaleKeys.WithUnits(experiment.Scale);
        foreach (DimensionalValue value in experiment.DimensionalValues())
        {
            if (experiment.Typed.TryGetValue(value.Key, out string? text) && value.IsMeantBy(text, experiment.Scale))
                texts[value.Key] = text;
        }

        foreach ((Key key, Func<Setting, bool> isMeantBy) in experiment.DimensionalLists())
        {
            if (!experiment.Typed.TryGetValue(key, out string? text) || TomlSettings.ParseValue(text) is not { } list) continue;
            if (isMeantBy(new Setting(key, list, ""))) texts[key] = text;
        }

        return texts;
    }

    public override Dictionary<Key, string> Remarks()
    {
        Dictionary<Key, string> withUnits = WithUnits();
        Dictionary<Key, string> remarks = [];
        foreach (DimensionalValue value in experiment.DimensionalValues())
        {
            if (withUnits.ContainsKey(value.Key)) remarks[value.Key] = $"{NumberText.Rounded(value.Value)} in the paper's units";
            else if (value.InSi(experiment.Scale) is { } si) remarks[value.Key] = $"{value.Key.Comment}; this is {si}";
        }

        return remarks;
    }

    /// <summary>What each plain number that is not a default means in SI, as far as the oscillator's scale is known.</summary>
    public override IEnumerable<(string Name, string Value)> Lines() =>
        from value in PlainValues()
        let si = value.InSi(experiment.Scale)
        where si is not null
        let name = value.Key.Section == "tolerance" ? $"{value.Key.Leaf} tolerance" : value.Key.Leaf.Replace('_', ' ')
        select (name, $"{NumberText.Rounded(value.Value)} in the paper's units = {si}");

    /// <summary>A warning for each plain number that makes far more sense in SI than in the paper's units, in which it is read.</summary>
    public override IEnumerable<string> Warnings()
    {
        foreach (DimensionalValue value in PlainValues().Where(value => value.WasProbablyMeantInSi(experiment.Scale)))
        {
            string number = NumberText.Rounded(value.Value);
            string symbol = Unit.SymbolOf(value.Type.Dimension);
            string meaning = value.InSi(experiment.Scale) is { } si ? $", which makes it {si}" : "";
            yield return $"{value.Key.Name} = {number} has no unit, so it is read in the paper's units{meaning}. " +
                $"If SI was meant, write \"{number} {symbol}\".";
        }

        foreach (string warning in experiment.WarningsOfLists()) yield return warning;
    }

    public override IEnumerable<string> NotesOnChangeFrom(RawSettings earlier)
    {
        static bool Changed(double? old, double? value) => old is not null && value != old;
        SiScale before = ScaleKeys.Read(earlier);
        if (Changed(before.Sigma, experiment.Scale.Sigma) || Changed(before.Frequency, experiment.Scale.Frequency))
            yield return "The protocol is kept in units of sigma and omega0, so in SI it is rescaled with the new oscillator.";
    }

    private IEnumerable<DimensionalValue> PlainValues() => experiment.DimensionalValues()
        .Where(value => !experiment.Typed.ContainsKey(value.Key) && !value.Value.Equals(value.Key.WrittenDefault));
}
