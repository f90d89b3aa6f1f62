using System.Security.Cryptography;
using System.Text;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Runs;

/// <summary>What may change between the start of a training and its end.</summary>
internal static class Resumption
{
    /// <summary>No generation depends on these.</summary>
    private static readonly Key[] Free = [Key.Generations, Key.Events];

    /// <summary>The experiment with section.key=VALUE laid over it, unless that would alter the generations already run.</summary>
    public static Experiment Change(Experiment stored, IEnumerable<string> overrides)
    {
        RawSettings changes = Overrides.Parse(overrides);
        RawSettings before = stored.ToSettings();
        foreach (Setting setting in changes.Without(Free).Settings)
        {
            if (!Experiment.Read(before, new RawSettings([setting])).Differences(stored).Any()) continue;
            string part = setting.Key == Key.Seed || setting.Key.Section == Key.Algorithm.Section ? "search" : "physics";
            throw setting.Refusal(
                $"would change the {part} in the middle of a run; resume may set only {string.Join(" and ", Free.Select(key => key.Name))}. " +
                "To go on from a trained protocol with other settings, use: demon train --from RUN --set ...");
        }

        return Experiment.Read(before, changes.Where(Free.Contains));
    }

    /// <summary>The same for experiments whose checkpoints are interchangeable.</summary>
    public static string SearchDigest(Experiment experiment) => Digest(experiment.ToSettings(withUnits: false).Without(Free));

    /// <summary>The same for experiments that end in the same result.</summary>
    public static string Digest(Experiment experiment) => Digest(experiment.ToSettings(withUnits: false));

    private static string Digest(RawSettings settings) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', settings
        .Without(Key.Format).Settings.Select(setting => $"{setting.Key.Name}={TomlText.Of(setting.Value)}")
        .Order(StringComparer.Ordinal)))));
}
