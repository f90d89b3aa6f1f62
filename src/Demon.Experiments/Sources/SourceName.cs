using Demon.Experiments.Runs;
using Demon.Experiments.Settings;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;

namespace Demon.Experiments.Sources;

/// <summary>
/// What a name on the command line stands for. Every command follows one rule: a file or a run's folder of that name if there is one,
/// and otherwise a preset. <c>preset:NAME</c> is always the preset.
/// </summary>
internal sealed class SourceName
{
    private const string PresetPrefix = "preset:";

    private readonly string name;
    private readonly RawSettings? preset;

    private SourceName(string name, RawSettings? preset = null)
    {
        this.name = name;
        this.preset = preset;
    }

    /// <summary>The run's folder, if the name is that of one.</summary>
    public RunFolder? Run => preset is null && Directory.Exists(name) ? new RunFolder(name) : null;

    /// <summary>Says so if a path hides the preset of the same name.</summary>
    public IEnumerable<string> Notes => preset is null && Preset.Find(name) is not null
        ? [$"{name} is the {(Run is null ? "file" : "folder")} of that name here. For the preset, write {PresetPrefix}{name}."]
        : [];

    /// <summary>Says so if the protocol is that of a run which has gone on since, and has not finished again.</summary>
    public IEnumerable<string> NotesOnProtocol
    {
        get
        {
            RunFolder? run = Path.GetFileName(name) == RunFolder.ProtocolName ? new RunFolder(Path.GetDirectoryName(name)!) : Run;
            if (run is null || !run.HoldsRun || !File.Exists(run.ProtocolPath) || File.Exists(run.ResultPath)) yield break;
            yield return "This is the champion from before the run was extended, since the extension has not finished. " +
                $"To finish it: demon resume {(run.Path == "" ? "." : run.Path)}";
        }
    }

    /// <summary>The name without <c>preset:</c>, whose colon cannot be part of a folder's name on Windows.</summary>
    public static string WithoutPrefix(string name) =>
        name.StartsWith(PresetPrefix, StringComparison.OrdinalIgnoreCase) ? name[PresetPrefix.Length..] : name;

    /// <exception cref="BadInputException">Nothing has that name.</exception>
    public static SourceName Resolve(string name)
    {
        var run = new RunFolder(name);
        if (File.Exists(name) || File.Exists(run.ExperimentPath) || File.Exists(run.ProtocolPath)) return new SourceName(name);

        string presetName = WithoutPrefix(name);
        if (Preset.Find(presetName) is { } preset) return new SourceName(name, preset);

        if (SweepFolder.Holds(name)) throw new BadInputException($"{name} holds a sweep. Name the folder of one of its runs.");
        if (Directory.Exists(name)) throw new BadInputException($"{name} is a folder that holds no run.");
        string cure = Spelling.Nearest(presetName, Preset.Names) is { } near
            ? $"Did you mean the preset {near}?"
            : $"The presets are {string.Join(", ", Preset.Names)}.";
        throw new BadInputException($"There is no file, folder or preset \"{name}\". {cure}");
    }

    /// <summary>The values that the name gives. A run's folder gives the experiment that it was trained in.</summary>
    public RawSettings ReadExperiment()
    {
        if (preset is not null) return preset;
        if (Run is not { } run) return ReadFile(name);
        return ReadFile(File.Exists(run.ExperimentPath) ? run.ExperimentPath : run.ProtocolPath);
    }

    /// <summary>The same, but a run's folder gives its champion.</summary>
    public RawSettings ReadProtocol()
    {
        if (Run is not { } run) return ReadExperiment();
        if (File.Exists(run.ProtocolPath)) return ReadFile(run.ProtocolPath);
        if (run.HoldsRun) throw new BadInputException($"The run in {name} has no protocol yet. Finish it with: demon resume {name}");
        return ReadExperiment();
    }

    private static RawSettings ReadFile(string path)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension is ".csv" or ".tsv") return new RawSettings([new Setting(KnownKeys.Find("protocol.table", path), path, path)]);
        string text = TextFile.Read(path);
        bool isJson = extension == ".json" || text.AsSpan().TrimStart() is ['{', ..];
        return isJson ? ProtocolFile.Parse(text, path) : TomlSettings.Parse(text, path, Path.GetDirectoryName(path) ?? "");
    }
}
