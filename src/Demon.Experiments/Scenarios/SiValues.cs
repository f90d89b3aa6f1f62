using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;

namespace Demon.Experiments.Scenarios;

/// <summary>The values of an experiment that may be given in SI: how they were typed, and how they are shown.</summary>
internal static class SiValues
{
    /// <summary>The settings that carry a unit. Those of [search] are kept as plain numbers.</summary>
    public static Dictionary<Key, string> TypedIn(RawSettings settings, Experiment experiment)
    {
        Dictionary<Key, string> typed = [];
        foreach (DimensionalValue value in experiment.DimensionalValues().Where(value => value.Key.Section != SearchKeys.Section))
        {
            if (settings[value.Key] is { HasUnit: true } setting) typed[value.Key] = setting.Text();
        }

        return typed;
    }

    /// <summary>The text of each value that a file states with a unit: the scale's, and those typed so that still mean the same.</summary>
    public static Dictionary<Key, string> WithUnits(Experiment experiment)
    {
        Dictionary<Key, string> texts = ScaleKeys.WithUnits(experiment.Scale);
        foreach (DimensionalValue value in experiment.DimensionalValues())
        {
            if (experiment.Typed.TryGetValue(value.Key, out string? text) && value.IsMeantBy(text, experiment.Scale))
                texts[value.Key] = text;
        }

        return texts;
    }

    /// <summary>Comments for a written file, which give a value in the units that it is not stated in.</summary>
    public static Dictionary<Key, string> Remarks(Experiment experiment)
    {
        Dictionary<Key, string> withUnits = WithUnits(experiment);
        Dictionary<Key, string> remarks = [];
        foreach (DimensionalValue value in experiment.DimensionalValues())
        {
            if (withUnits.ContainsKey(value.Key)) remarks[value.Key] = $"{NumberText.Rounded(value.Value)} in the paper's units";
        }

        return remarks;
    }
}
