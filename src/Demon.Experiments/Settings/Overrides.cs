using Demon.Experiments.Sections;
using Demon.Experiments.Text;

namespace Demon.Experiments.Settings;

/// <summary>Reads section.key=VALUE from a command line: a TOML value, or else a string.</summary>
internal static class Overrides
{
    /// <summary>Of two values for one key, the later holds.</summary>
    public static RawSettings Parse(params IEnumerable<string> assignments) => new(assignments
        .Select(assignment => Split(assignment, "--set"))
        .Select(pair => new Setting(pair.Key, ValueOf(pair.Value), "--set"))
        .GroupBy(setting => setting.Key, (_, settings) => settings.Last()));

    public static (Key Key, string Value) Split(string assignment, string option)
    {
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
            throw new BadInputException($"{option} needs KEY=VALUE, such as feedback.delay=1, not \"{Spelling.Excerpt(assignment)}\".");
        Key key = KnownKeys.Find(name, option);
        return key != GeneralKeys.Format ? (key, value)
            : throw new BadInputException($"{option}: format belongs to a file and cannot be set.");
    }

    /// <summary>A shell strips the quotes from ["x","trap"], so the items of a list may be bare words too.</summary>
    public static object ValueOf(string text) => TomlSettings.ParseValue(text)
        ?? (text is ['[', .. var items, ']'] ? SplitList(items).Select(item => TomlSettings.ParseValue(item) ?? item).ToArray() : text);

    /// <summary>Splits at the commas outside brackets and quotes.</summary>
    public static List<string> SplitList(string text)
    {
        List<string> items = [];
        int depth = 0, start = 0;
        char quote = '\0';
        for (int i = 0; i < text.Length; i++)
        {
            if (quote != '\0') quote = text[i] == quote ? '\0' : quote;
            else if (text[i] is '"' or '\'') quote = text[i];
            else if (text[i] is '[' or ']') depth += text[i] == '[' ? 1 : -1;
            else if (text[i] == ',' && depth == 0)
            {
                items.Add(text[start..i].Trim());
                start = i + 1;
            }
        }

        items.Add(text[start..].Trim());
        return items;
    }
}
