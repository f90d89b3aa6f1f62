using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;

namespace Demon.Experiments.Settings;

/// <summary>Finds the key that a user names, among those of all scenarios.</summary>
internal static class KnownKeys
{
    private static readonly Lazy<Key[]> Declared = new(() => [.. ScenarioTable.All.SelectMany(scenario => scenario.Keys).Distinct()]);

    /// <summary>Of a key that several scenarios declare, the declaration of the first.</summary>
    public static IReadOnlyList<Key> All => Declared.Value;

    private static string[] Sections => [.. All.Select(key => key.Section).Distinct().Except([""])];

    /// <summary>
    /// The key of that name, in any letter case and with hyphens for underscores. Names that the user chose stay as typed.
    /// </summary>
    public static Key Find(string name, string origin)
    {
        string plain = Plain(name);
        var typed = new Key(plain, "");
        Key declared = All.FirstOrDefault(key => key.Covers(typed))
            ?? throw new BadInputException($"{origin}: unknown key {Spelling.Excerpt(name)}. {Suggest(plain)}");
        return declared.IsPattern ? declared.Named(name.Trim()[declared.Prefix.Length..].Trim()) : declared;
    }

    /// <summary>Whether an empty table of this name is a setting.</summary>
    public static bool KeepsEmptyTable(string name) => All.Any(key => key.KeepsEmptyTable && key.Covers(new Key(Plain(name), "")));

    public static void RequireSection(string name, string origin)
    {
        string plain = Plain(name);
        bool chosenByUser = All.Any(key => key.IsPattern && key.Covers(new Key(plain + ".", "")));
        if (!chosenByUser && !Sections.Contains(plain))
            throw new BadInputException($"{origin}: unknown section [{Spelling.Excerpt(name)}]. {Spelling.Suggest(name, Sections)}");
    }

    private static string Plain(string name) => name.Trim().ToLowerInvariant().Replace('-', '_').Replace(' ', '_');

    private static string Suggest(string name)
    {
        string[] tables = [.. All.Where(key => key.IsPattern).Select(key => key.Prefix.TrimEnd('.'))];
        if (tables.Contains(name)) return $"It holds names of your own, as in {name}.NAME = VALUE.";
        int dot = name.LastIndexOf('.');
        if (dot > name.IndexOf('.') && Spelling.Nearest(name[..dot], tables.Where(table => table.Contains('.'))) is { } near)
            return $"Did you mean {near}{name[dot..]}?";

        string typedSection = name[..Math.Max(0, dot)];
        string leaf = name[(dot + 1)..];
        string section = Spelling.Nearest(typedSection, Sections) ?? typedSection;
        Key[] named = [.. All.Where(key => !key.IsPattern)];
        Key[] neighbours = [.. named.Where(key => key.Section == section)];

        string? Nearest(Key[] keys) => Spelling.Nearest(leaf, keys.Select(key => key.Leaf));
        string? meant = named.Any(key => key.Leaf == leaf) ? leaf : Nearest(neighbours) ?? Nearest(named);
        if (meant is not null)
        {
            // A section that is usually left out, such as [tolerance], repeats the names of the values that it is about.
            IEnumerable<Key> candidates = (neighbours.Any(key => key.Leaf == meant) ? neighbours : named)
                .Where(key => key.Leaf == meant)
                .GroupBy(key => All.Any(other => other.Section == key.Section && other.OfEmptySection is not null))
                .MinBy(group => group.Key)!;
            return $"Did you mean {string.Join(" or ", candidates.Select(key => key.Name))}?";
        }

        if (section == "" || neighbours.Length == 0) return "`demon init` prints the keys.";
        return $"[{section}] has {string.Join(", ", neighbours.Select(key => key.Leaf))}.";
    }
}
