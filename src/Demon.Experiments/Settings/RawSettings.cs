using Demon.Experiments.Sections;
using Demon.Experiments.Text;

namespace Demon.Experiments.Settings;

/// <summary>The values that a file, a preset or a command line gives, before defaults and checks.</summary>
internal sealed class RawSettings
{
    private readonly OrderedDictionary<Key, Setting> settings = [];

    /// <exception cref="BadInputException">A key stands twice.</exception>
    public RawSettings(IEnumerable<Setting> given)
    {
        foreach (Setting setting in given)
        {
            if (!settings.TryAdd(setting.Key, setting))
                throw setting.Refusal($"is set twice, also in {settings[setting.Key].Origin}. Keep one.");
        }
    }

    public static RawSettings Empty { get; } = new([]);

    public IReadOnlyList<Setting> Settings => settings.Values;

    public Setting? this[Key key] => settings.GetValueOrDefault(key);

    /// <summary>The settings of a file's entries. Its format is checked first, since a newer one may well have new keys.</summary>
    public static RawSettings OfFile(IReadOnlyList<(string Name, object Value, string Origin)> entries, string folder)
    {
        foreach ((string name, object value, string origin) in entries)
        {
            if (name.Equals(GeneralKeys.Format.Name, StringComparison.OrdinalIgnoreCase))
                StoredFormat.RequireKnown(GeneralKeys.Format.In(new([new Setting(GeneralKeys.Format, value, origin)])), origin);
        }

        return new RawSettings(
            from entry in entries
            select new Setting(KnownKeys.Find(entry.Name, entry.Origin), entry.Value, entry.Origin) { Folder = folder });
    }

    /// <summary>These values with others laid over them. A key keeps its place.</summary>
    public RawSettings With(RawSettings overrides)
    {
        int layer = settings.Values.Select(setting => setting.Layer).DefaultIfEmpty().Max() + 1;
        IEnumerable<Key> keys = settings.Keys.Union(overrides.settings.Keys);
        return new RawSettings(keys.Select(key => overrides[key] is { } later ? later with { Layer = layer } : settings[key]));
    }

    public RawSettings Where(Func<Key, bool> keep) => new(settings.Values.Where(setting => keep(setting.Key)));

    public RawSettings Without(params Key[] keys) => Where(key => !keys.Contains(key));

    /// <summary>The first of the other keys that was set after this one, which therefore had no way to allow for it.</summary>
    public Setting? Overruling(Key key, params Key[] others) =>
        others.Select(other => this[other]).FirstOrDefault(other => other?.Layer > this[key]?.Layer);

    /// <summary>Of values that do not go together, the one to name: the last that was set.</summary>
    public Setting Latest(params Key[] keys) => keys.Select(key => this[key]).OfType<Setting>().MaxBy(setting => setting.Layer)!;
}
