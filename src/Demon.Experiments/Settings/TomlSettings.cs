using System.Text.RegularExpressions;
using Demon.Experiments.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Demon.Experiments.Settings;

/// <summary>Reads TOML into a settings that remembers the line of each value.</summary>
internal static partial class TomlSettings
{
    public static RawSettings Read(string path) => Parse(TextFile.Read(path), path, Path.GetDirectoryName(path) ?? "");

    public static RawSettings Parse(string text, string name, string folder = "")
    {
        DocumentSyntax document = Syntax(text) ?? throw new BadInputException($"{name}: its lists are nested too deeply.");
        if (document.Diagnostics.Where(message => message.Kind == DiagnosticMessageKind.Error)
            .MinBy(message => message.Span.Start.Line) is { } error)
        {
            string line = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line)?.Trim() ?? "";
            throw new BadInputException(
                $"{name}, line {error.Span.Start.Line + 1}: `{Spelling.Excerpt(line)}` is not valid TOML. {Cure(line) ?? error.Message}");
        }

        string Origin(SyntaxNode node) => $"{name}, line {node.Span.Start.Line + 1}";
        IEnumerable<(string, object, string)> Entries(string prefix, IEnumerable<KeyValueSyntax> pairs) => pairs.SelectMany(pair =>
            pair.Value is InlineTableSyntax table && (table.Items.Any() || !KnownKeys.KeepsEmptyTable(prefix + NameOf(pair.Key!)))
                ? Entries($"{prefix}{NameOf(pair.Key!)}.", table.Items.Select(item => item.KeyValue!))
                : [(prefix + NameOf(pair.Key!), ValueOf(pair.Value!), Origin(pair.Key!))]);

        // Tables such as [[oscillator.modes]] are the items of one key's list.
        static bool IsItem(TableSyntaxBase table) => table is TableArraySyntax && table.Name!.DotKeys.Any();
        TableSyntaxBase[] sections = [.. document.Tables.Where(table => !IsItem(table))];
        IEnumerable<(string, object, string)> lists =
            from table in document.Tables.Where(IsItem)
            group table by NameOf(table.Name!) into items
            select (items.Key, (object)items.Select(object (item) => TableOf(item.Items)).ToArray(), Origin(items.First().Name!));

        IEnumerable<(string, object, string)> OfSection(TableSyntaxBase table) => table.Items.Any()
            ? Entries(NameOf(table.Name!) + ".", table.Items)
            : KnownKeys.KeepsEmptyTable(NameOf(table.Name!)) ? [(NameOf(table.Name!), new InlineTable(), Origin(table.Name!))]
            : KnownKeys.All
                .Where(key => key.OfEmptySection is not null && key.Section.Equals(NameOf(table.Name!), StringComparison.OrdinalIgnoreCase))
                .Select(key => (key.Name, key.OfEmptySection!, Origin(table.Name!)));

        var settings = RawSettings.OfFile([.. Entries("", document.KeyValues), .. sections.SelectMany(OfSection), .. lists], folder);
        foreach (TableSyntaxBase table in sections) KnownKeys.RequireSection(NameOf(table.Name!), Origin(table.Name!));

        HashSet<string> marked =
            [.. text.Split('\n').Index().Where(line => AssumedMark().IsMatch(line.Item)).Select(line => $"{name}, line {line.Index + 1}")];
        return new RawSettings(settings.Settings.Select(setting => setting with { IsAssumed = marked.Contains(setting.Origin) }));
    }

    /// <summary>The value that the text is in TOML, or null if it is none.</summary>
    public static object? ParseValue(string text) =>
        !text.Contains('\n') && Syntax("value = " + text) is { HasErrors: false } document ? ValueOf(document.KeyValues.First().Value!)
            : null;

    private static DocumentSyntax? Syntax(string text)
    {
        try
        {
            return SyntaxParser.Parse(Typography.Straighten(text) + "\n");
        }
        catch (TomlException)
        {
            return null;
        }
    }

    private static string NameOf(KeySyntax key) => string.Join('.', key.DotKeys.Select(item => item.Key).Prepend(key.Key)
        .Select(part => part is StringValueSyntax quoted ? quoted.Value : ((BareKeySyntax)part!).Key!.Text));

    private static object ValueOf(ValueSyntax value) => value switch
    {
        IntegerValueSyntax whole => whole.Value,
        FloatValueSyntax number => number.Value,
        BooleanValueSyntax truth => truth.Value,
        StringValueSyntax text => text.Value!,
        ArraySyntax list => list.Items.Select(item => ValueOf(item.Value!)).ToArray(),
        InlineTableSyntax table => TableOf(table.Items.Select(item => item.KeyValue!)),
        _ => value.ToString().Trim(),
    };

    private static InlineTable TableOf(IEnumerable<KeyValueSyntax> pairs) =>
        new(pairs.Select(pair => (NameOf(pair.Key!), ValueOf(pair.Value!))));

    private static string? Cure(string line) => Assignment().Match(Typography.Straighten(line)).Groups[1].Value.Trim() switch
    {
        _ when BareNameBeyondAscii().Match(line) is { Success: true } name => $"Put the name in quotes: \"{name.Groups[1].Value}\".",
        "" => null,
        var value when value.Contains('\\') => "Write a path with / or in 'single quotes'.",
        var value when value.Contains('"') || value.Contains('\'') || ParseValue(value) is not null => null,
        var value when NumberText.IsAmbiguous(value) => $"Write {value.Replace(',', '.')} or {value.Replace(",", "")}, without the comma.",
        var value when NumberText.Parse(value) is { } number => $"Write the number as {NumberText.Exact(number)}.",
        var value when value.ToLowerInvariant() is "true" or "false" or "inf" => $"Write {value.ToLowerInvariant()} in lower case.",
        ['[', ..] => "A list is written [1.5, 2] or [\"x\", \"trap\"].",
        var value => $"Words and values with units go in quotes: \"{Spelling.Excerpt(value)}\".",
    };

    [GeneratedRegex(@"^[^=""'“„#]*?(\w*[\p{L}-[A-Za-z]]\w*)[^=]*(=|\]$)", RegexOptions.NonBacktracking)]
    private static partial Regex BareNameBeyondAscii();

    [GeneratedRegex(@"#\s*" + Setting.AssumedMark)]
    private static partial Regex AssumedMark();

    [GeneratedRegex("^[^=]+=([^#]*)")]
    private static partial Regex Assignment();
}
