using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Runs;

/// <summary>What may change between the start of a training and its end.</summary>
internal static class Resumption
{
    /// <summary>The experiment with section.key=VALUE laid over it, unless that would alter the generations already run.</summary>
    public static Experiment Change(Experiment stored, IEnumerable<string> overrides)
    {
        Key[] changeable = ChangeableKeys(stored);
        bool MayChange(Key key) => changeable.Any(declared => declared.Covers(key));
        RawSettings changes = Overrides.Parse(overrides);
        RawSettings before = stored.ToSettings();
        foreach (Setting setting in changes.Where(key => !MayChange(key)).Settings)
        {
            if (!Experiment.Read(before, new RawSettings([setting])).Differences(stored).Any()) continue;
            string part = SearchKeys.Includes(setting.Key) ? "search" : "physics";
            throw setting.Refusal(
                $"would change the {part} in the middle of a run; " +
                $"resume may set only {string.Join<Key>(", ", changeable[..^1])} and {changeable[^1]}. " +
                "To go on from a trained protocol with other settings, use: demon train --from RUN --set ...");
        }

        return Experiment.Read(before, changes.Where(MayChange));
    }

    private static Key[] ChangeableKeys(Experiment experiment) =>
        [.. experiment.Scenario.Keys.Where(key => key.OnResume == OnResume.Changeable).OrderBy(key => key.Name, StringComparer.Ordinal)];
}
