using Demon.Experiments.Settings;
using Demon.Experiments.Text;

namespace Demon.Experiments.Exchange;

/// <summary>protocol.json: the sections of an experiment file but [search], in plain numbers.</summary>
internal static class ProtocolFile
{
    /// <summary>The object that keeps the SI values which the feedback loop was described in.</summary>
    private const string AsTyped = "as_typed";

    public static string Format(Experiment experiment)
    {
        RawSettings plain = experiment.ToSettings(withUnits: false), typed = experiment.ToSettings();
        OrderedDictionary<string, object> file = [];
        foreach (IGrouping<string, Key> section in Key.All.Where(key => IsKept(key) && plain[key] is not null).GroupBy(key => key.Section))
        {
            OrderedDictionary<string, object> fields = section.Key == "" ? file : [];
            foreach (Key key in section) fields[key.Leaf] = plain[key]!.Value;
            if (section.Key != "") file[section.Key] = fields;
        }

        Key[] withUnits = [.. Key.All.Where(key => experiment.Typed.ContainsKey(key) && typed[key]!.Value is string)];
        if (withUnits.Length > 0)
            file[AsTyped] = new OrderedDictionary<string, object>(withUnits.Select(key => KeyValuePair.Create(key.Leaf, typed[key]!.Value)));
        return Json.Format(file);
    }

    public static RawSettings Parse(string text, string name)
    {
        ILookup<bool, (string Name, object Value, string Origin)> entries =
            JsonSettings.Entries(text, name).ToLookup(entry => entry.Name.StartsWith(AsTyped + ".", StringComparison.OrdinalIgnoreCase));
        if (!entries[false].Any(entry => entry.Name.StartsWith(Key.Kind.Section + ".", StringComparison.OrdinalIgnoreCase)))
        {
            // A newer format may keep it elsewhere, and is refused as that.
            RawSettings.OfFile([.. entries[false].Where(entry => entry.Name == Key.Format.Name)], "");
            throw new BadInputException($"{name} holds no protocol. Give a run's protocol.json, or its folder.");
        }

        var settings = RawSettings.OfFile([.. entries[false]], Path.GetDirectoryName(name) ?? "");
        if (!entries[true].Any()) return settings;

        // The plain numbers decide: a value as typed is used only while it still means the same.
        var typed =
            RawSettings.OfFile([.. entries[true].Select(entry => entry with { Name = Key.Interval.Section + entry.Name[AsTyped.Length..] })], "");
        var texts = typed.Settings.ToDictionary(setting => setting.Key, setting => setting.Text());
        return (Experiment.Read(settings, RawSettings.Empty) with { Typed = texts }).ToSettings(name).Where(IsKept);
    }

    private static bool IsKept(Key key) => key.Section != Key.Algorithm.Section;
}
