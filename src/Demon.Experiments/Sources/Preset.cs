using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Sources;

/// <summary>The experiment files that travel inside the program.</summary>
internal static class Preset
{
    public static IReadOnlyList<string> Names => [.. ScenarioTable.All.SelectMany(scenario => scenario.Presets)];

    /// <summary>The preset of that name in any letter case, or null.</summary>
    public static RawSettings? Find(string name)
    {
        name = name.ToLowerInvariant().Replace('_', '-');
        if (ScenarioTable.All.FirstOrDefault(scenario => scenario.Presets.Contains(name)) is not { } owner) return null;
        using var reader = new StreamReader(owner.GetType().Assembly.GetManifestResourceStream($"{name}.toml")!);
        return new RawSettings(
            TomlSettings.Parse(reader.ReadToEnd(), name).Settings.Select(setting => setting with { Origin = $"the preset {name}" }));
    }
}
