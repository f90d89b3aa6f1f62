using Demon.Experiments.Settings;

namespace Demon.Experiments.Sources;

/// <summary>The experiment files that travel inside the program.</summary>
internal static class Preset
{
    public static IReadOnlyList<string> Names { get; } =
        ["velocity", "position", "threshold", "linear", "kalman", "paper-velocity", "paper-position", "erasure", "drag", "parametric"];

    /// <summary>The preset of that name in any letter case, or null.</summary>
    public static RawSettings? Find(string name)
    {
        name = name.ToLowerInvariant().Replace('_', '-');
        if (!Names.Contains(name)) return null;
        using var reader = new StreamReader(typeof(Preset).Assembly.GetManifestResourceStream($"{name}.toml")!);
        return new RawSettings(
            TomlSettings.Parse(reader.ReadToEnd(), name).Settings.Select(setting => setting with { Origin = $"the preset {name}" }));
    }
}
