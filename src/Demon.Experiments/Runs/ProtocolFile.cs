using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;

namespace Demon.Experiments.Runs;

/// <summary>protocol.json: the sections of an experiment file but [search], in plain numbers.</summary>
internal static class ProtocolFile
{
    /// <summary>The object that keeps values as they were typed in SI.</summary>
    private const string AsTyped = "as_typed";

    /// <summary>The list of the keys that are marked as assumed.</summary>
    private const string Assumed = "assumed";

    /// <summary>In <see cref="AsTyped"/>, the keys of this section stand without it.</summary>
    private const string ImpliedSection = "feedback";

    public static string Format(Experiment experiment)
    {
        OrderedDictionary<string, object> file = [];
        RawSettings plain = experiment.ToSettings(withUnits: false).Where(IsKept);
        foreach (IGrouping<string, Setting> section in plain.Settings.GroupBy(setting => setting.Key.Section))
        {
            OrderedDictionary<string, object> fields = section.Key == "" ? file : [];
            foreach (Setting setting in section) fields[setting.Key.Leaf] = setting.Value;
            if (section.Key != "") file[section.Key] = fields;
        }

        OrderedDictionary<string, object> typed = [];
        Dictionary<Key, string> texts = experiment.Units.WithUnits();
        foreach (Key key in plain.Settings.Select(setting => setting.Key).Where(experiment.Typed.ContainsKey))
        {
            if (texts.TryGetValue(key, out string? text)) typed[key.Section == ImpliedSection ? key.Leaf : key.Name] = text;
        }

        if (typed.Count > 0) file[AsTyped] = typed;
        if (experiment.Assumed.Count > 0) file[Assumed] = experiment.Assumed.Select(key => key.Name);
        return Json.Format(file);
    }

    public static RawSettings Parse(string text, string name)
    {
        List<(string Name, object Value, string Origin)> entries = JsonSettings.Entries(text, name);
        object[] assumed = entries.Find(entry => entry.Name == Assumed).Value as object[] ?? [];
        RawSettings settings = Parse(entries.FindAll(entry => entry.Name != Assumed), name);
        return new RawSettings(settings.Where(key => !key.IsLocal).Settings
            .Select(setting => setting with { IsAssumed = assumed.Contains(setting.Key.Name) })
            .Concat(LocalSettingsBeside(name, settings)));
    }

    /// <summary>A protocol is data alone. What runs it is in the experiment.toml of its run.</summary>
    private static IEnumerable<Setting> LocalSettingsBeside(string name, RawSettings settings)
    {
        string path = new RunFolder(Path.GetDirectoryName(name) ?? "").ExperimentPath;
        bool needsAny = KnownKeys.All.Any(key => key.IsLocal && settings.Settings.Any(setting => setting.Key.Section == key.Section));
        return needsAny && File.Exists(path) ? TomlSettings.Read(path).Where(key => key.IsLocal).Settings : [];
    }

    private static RawSettings Parse(List<(string Name, object Value, string Origin)> entries, string name)
    {
        if (!entries.Exists(entry => IsIn(ProtocolKeys.Section, entry.Name)))
        {
            // A newer format may keep it elsewhere, and is refused as that.
            RawSettings.OfFile(entries.FindAll(entry => entry.Name == GeneralKeys.Format.Name), "");
            throw new BadInputException($"{name} holds no protocol. Give a run's protocol.json, or its folder.");
        }

        var settings = RawSettings.OfFile(entries.FindAll(entry => !IsIn(AsTyped, entry.Name)), Path.GetDirectoryName(name) ?? "");
        var typed = RawSettings.OfFile(
            [.. entries.Where(entry => IsIn(AsTyped, entry.Name)).Select(entry => entry with { Name = KeyNameOf(entry.Name) })], "");
        if (typed.Settings.Count == 0) return settings;

        // The plain numbers decide: a value as typed is used only while it still means the same.
        var texts = typed.Settings.ToDictionary(setting => setting.Key, setting => setting.Text());
        Experiment experiment = Experiment.Read(settings, RawSettings.Empty) with { Typed = texts };
        RawSettings resolved = experiment.ToSettings(name).Where(IsKept);

        // The file's keys stay as it has them, since their order may be all that tells which parameters are whose.
        IEnumerable<Key> keys = settings.Settings.Concat(resolved.Where(key => key.IsInIdentity).Settings).Select(setting => setting.Key);
        return new RawSettings(keys.Distinct().Select(key => resolved[key]).OfType<Setting>());
    }

    private static bool IsKept(Key key) => key.Section != SearchKeys.Section && !key.IsLocal;

    private static bool IsIn(string section, string name) => name.StartsWith(section + ".", StringComparison.OrdinalIgnoreCase);

    private static string KeyNameOf(string typedEntry)
    {
        string name = typedEntry[(AsTyped.Length + 1)..];
        return name.Contains('.') ? name : $"{ImpliedSection}.{name}";
    }
}
