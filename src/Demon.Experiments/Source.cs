using Demon.Experiments.Exchange;
using Demon.Experiments.Runs;
using Demon.Experiments.Settings;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;
using Demon.Experiments.Units;

namespace Demon.Experiments;

/// <summary>What a name on the command line stands for: a preset, an experiment file, a protocol.json, a table or a run folder.</summary>
internal static class Source
{
    /// <summary>An experiment whose <see cref="Experiment.Protocol"/> is known.</summary>
    public static Experiment Load(string source, params IEnumerable<string> overrides)
    {
        var run = new RunFolder(source);
        if (!File.Exists(run.ProtocolPath) && run.HoldsRun && Preset.Find(source) is null)
            throw new BadInputException($"The run in {source} has no protocol yet. Finish it with: demon resume {source}");
        RawSettings given = SettingsOf(File.Exists(run.ProtocolPath) ? run.ProtocolPath : source);
        RawSettings changes = Overrides.Parse(overrides);
        var experiment = Experiment.Read(given, changes);
        if (experiment.Parameters is null)
        {
            throw new BadInputException(string.Join(' ', experiment.Notes.Append(
                $"{source} gives no parameters for its protocol, which takes {experiment.Shape.ParameterCount}. " +
                "Train it and name the run's folder, or set protocol.parameters.")));
        }

        List<string> notes = NotesOnMoving(Sections.ApparatusSections.ReadScale(given), experiment);
        if (changes[Key.SearchEvents] is not null)
            notes.Add("search.events has no effect outside a training. The length of a measurement is simulation.events.");
        return experiment with { Notes = notes };
    }

    /// <summary>An experiment that starts from a trained protocol.</summary>
    /// <param name="trained">The source of the protocol.</param>
    /// <param name="fileOrPreset">The experiment; null for the one that the protocol was trained in.</param>
    /// <param name="overrides">section.key=VALUE.</param>
    public static Experiment StartingFrom(string trained, string? fileOrPreset, params IEnumerable<string> overrides)
    {
        Experiment start = Load(trained);
        static bool IsProtocol(Key key) => key.Section == Key.Kind.Section;
        RawSettings given = SettingsOf(fileOrPreset ?? trained), protocol = start.ToSettings(trained).Where(IsProtocol);
        RawSettings changes = Overrides.Parse(overrides);

        // What the experiment leaves open about the protocol is taken from the trained one. What it states must agree.
        RawSettings stated = given.With(changes).Where(IsProtocol).Without(Key.Parameters, Key.Table, Key.Axes);
        if ((changes[Key.Parameters] ?? changes[Key.Table] ?? changes[Key.Axes]) is { } second)
            throw second.Refusal("cannot be set beside --from, which gives the parameters.");
        foreach (Setting setting in stated.Settings)
        {
            if (!Experiment.Read(protocol, new RawSettings([setting])).Differences(start).Any(IsProtocol)) continue;
            throw setting.Refusal(
                $"is {TomlText.Of(setting.Value)}, but the protocol of {trained} has {TomlText.Of(protocol[setting.Key]!.Value)}. " +
                "--from needs a protocol of the same shape: remove the key, or train without --from.");
        }

        var experiment = Experiment.Read(
            new RawSettings([.. given.Where(key => !IsProtocol(key)).Settings, .. protocol.Settings]), changes.Where(key => !IsProtocol(key)));
        return experiment with { Notes = NotesOnMoving(start.Scale, experiment) };
    }

    /// <summary>The values that a name gives. A run folder gives its experiment.</summary>
    public static RawSettings SettingsOf(string name)
    {
        if (!File.Exists(name) && Preset.Find(name) is { } preset) return preset;
        if (Directory.Exists(name))
        {
            string experiment = new RunFolder(name).ExperimentPath;
            return File.Exists(experiment) ? TomlSettings.Read(experiment) : throw new BadInputException(SweepFolder.Holds(name)
                ? $"{name} holds a sweep. Name the folder of one of its runs."
                : $"{name} is a folder that holds no run.");
        }

        if (!File.Exists(name))
        {
            throw new BadInputException(Spelling.Nearest(name, Preset.Names) is { } near
                ? $"There is no file, folder or preset \"{name}\". Did you mean the preset {near}?"
                : $"There is no file, folder or preset \"{name}\". The presets are {string.Join(", ", Preset.Names)}.");
        }

        string extension = Path.GetExtension(name).ToLowerInvariant();
        if (extension is ".csv" or ".tsv") return new RawSettings([new Setting(Key.Table, name, name)]);
        string text = TextFile.Read(name);
        return extension == ".json" || text.AsSpan().TrimStart() is ['{', ..] ? ProtocolFile.Parse(text, name)
            : TomlSettings.Parse(text, name, Path.GetDirectoryName(name) ?? "");
    }

    /// <summary>The experiment's notes, and one more if its protocol comes from an oscillator of another scale.</summary>
    private static List<string> NotesOnMoving(SiScale before, Experiment experiment)
    {
        static bool Changed(double? old, double? now) => old is not null && now != old;
        List<string> notes = [.. experiment.Notes];
        if (Changed(before.Sigma, experiment.Scale.Sigma) || Changed(before.Frequency, experiment.Scale.Frequency))
            notes.Add("The protocol is kept in units of sigma and omega0, so in SI it is rescaled with the new oscillator.");
        return notes;
    }
}
