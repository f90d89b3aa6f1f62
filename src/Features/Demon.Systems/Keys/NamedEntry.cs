using Demon.Physics.Formulas;

namespace Demon.Systems.Keys;

/// <summary>
/// Holds the settings of one name that the user chose, such as a control's. Each is for a field, or for the name as a whole.
/// </summary>
internal sealed record NamedEntry(Key Pattern, string Name, Setting[] Settings)
{
    /// <summary>Lists the entries in the order of the file. Letter case does not matter.</summary>
    public static NamedEntry[] AllIn(RawSettings settings, Key pattern) =>
    [
        .. settings.Settings.Where(setting => pattern.Covers(setting.Key))
            .GroupBy(setting => pattern.ChosenIn(setting.Key).Split('.')[0], StringComparer.OrdinalIgnoreCase)
            .Select(group => new NamedEntry(pattern, group.Key, [.. group])),
    ];

    /// <summary>Lists them in an order that no tool changes by sorting a file: x first, and then by name, with x2 before x10.</summary>
    public static NamedEntry[] SortedIn(RawSettings settings, Key pattern) =>
    [
        .. AllIn(settings, pattern)
            .OrderBy(entry => !entry.Is("x"))
            .ThenBy(entry => entry.Name.TrimEnd("0123456789".ToCharArray()), StringComparer.OrdinalIgnoreCase)
            .ThenBy(entry => entry.Name.Length)
            .ThenBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase),
    ];

    /// <summary>A formula may be a plain number.</summary>
    public static string FormulaOf(Setting setting) =>
        setting.Value is long or double ? NumberText.Exact(setting.Number(new Limits(-1e30, 1e30))) : setting.Text();

    public bool Is(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>It is empty for the name as a whole.</summary>
    public string FieldOf(Setting setting) => Pattern.ChosenIn(setting.Key)[Name.Length..].TrimStart('.').ToLowerInvariant();

    /// <summary>Of two settings for one field, the one that was set later holds.</summary>
    public Setting? Given(string field = "") => Settings.Where(setting => FieldOf(setting) == field).MaxBy(setting => setting.Layer);

    /// <summary>Refuses a name that no formula could use as such a thing, or that is taken.</summary>
    public void RequireFreeName(string thing, IEnumerable<string> taken)
    {
        if (!FormulaParser.IsName(Name)) throw Settings[0].Refusal("is no name. Use letters, digits and underscores, a letter first.");
        if (!taken.Any(Is)) return;
        if (Name == "T")
            throw Settings[0].Refusal($"cannot be {thing}, since t is the time and letter case does not matter. Call it Temp or T1.");
        throw Settings[0].Refusal($"cannot be {thing}, since {Name} already means something in a formula. Choose another name.");
    }

    public void RequireFields(params string[] fields)
    {
        foreach (Setting setting in Settings)
        {
            string field = FieldOf(setting);
            if (field != "" && fields.Length == 0) throw setting.Refusal($"is not known. {Name} takes one value, and no fields.");
            if (field != "" && !fields.Contains(field)) throw setting.Refusal($"is not known. {Spelling.Suggest(field, fields)}");
            if (Settings.FirstOrDefault(other => other != setting && other.Layer == setting.Layer && FieldOf(other) == field) is { } twin)
                throw twin.Refusal($"is the same as {setting.Key.Name}, since letter case does not matter. Rename one.");
        }
    }
}
