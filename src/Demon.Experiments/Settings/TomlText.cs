using System.Globalization;
using System.Text;
using Demon.Experiments.Text;
using Tomlyn.Syntax;

namespace Demon.Experiments.Settings;

/// <summary>Writes values as TOML, each with its key's comment.</summary>
internal static class TomlText
{
    private const int CommentColumn = 27;

    public static string Of(object value) => value switch
    {
        bool truth => truth ? "true" : "false",
        long whole when Math.Abs((double)whole) >= 10_000 => whole.ToString("N0", CultureInfo.InvariantCulture).Replace(',', '_'),
        long whole => whole.ToString(CultureInfo.InvariantCulture),
        double number => NumberText.Exact(number),
        object[] items => $"[{string.Join(", ", items.Select(Of))}]",
        InlineTable table => $"{{ {string.Join(", ", table.Select(field => $"{Quoted(field.Key)} = {Of(field.Value)}"))} }}",
        _ => new StringValueSyntax((string)value).ToString(),
    };

    /// <param name="keys">Those that the file may have, in order.</param>
    /// <param name="settings">The values. Keys without one appear as comments, where they have an example.</param>
    /// <param name="remarks">Comments that replace a key's own.</param>
    public static string Of(IEnumerable<Key> keys, RawSettings settings, IReadOnlyDictionary<Key, string> remarks)
    {
        var text = new StringBuilder();
        foreach (IGrouping<string, Key> section in keys.GroupBy(key => key.Section))
        {
            if (section.Key != "") text.Append("\n[").Append(section.Key).Append("]\n");
            foreach (Key key in section)
            {
                string comment = remarks.GetValueOrDefault(key, key.Comment);
                if (settings[key] is { IsAssumed: true }) comment = $"{Setting.AssumedMark}: {comment}";
                void Line(string start) => text.Append(start.PadRight(CommentColumn)).Append(" # ").Append(comment).Append('\n');
                switch (settings[key]?.Value)
                {
                    case object[] items when key.ItemsOnALine > 0 && items.Length > key.ItemsOnALine:
                        Line($"{key.Leaf} = [");
                        foreach (object[] chunk in items.Chunk(key.ItemsOnALine))
                            text.Append("  ").AppendJoin(", ", chunk.Select(Of)).Append(",\n");
                        text.Append("]\n");
                        break;
                    case { } value:
                        Line($"{string.Join('.', key.Leaf.Split('.').Select(Quoted))} = {Of(value)}");
                        break;
                    case null when key.Example is not null:
                        Line($"# {key.Leaf} = {key.Example}");
                        break;
                }
            }
        }

        return text.ToString();
    }

    /// <summary>A name that the user chose may have letters that TOML takes only in quotes.</summary>
    private static string Quoted(string name) => Ascii.IsValid(name) ? name : $"\"{name}\"";
}
