using System.Text.Json;
using System.Text.RegularExpressions;

namespace Demon.Calibration.Reading;

/// <summary>Finds the statements in the lines above a recording, such as "# sample rate: 10 kHz" or "Temperature;22;C".</summary>
internal static partial class HeaderStatements
{
    private const int LongestLine = 1000;
    private const int LongestJson = 1 << 20;

    public static List<Statement> In(IReadOnlyList<string> header, CellFormat format)
    {
        List<string> lines = [.. header.Select(line => DelimitedText.WithoutCommentMark(line.Trim()))];
        List<Statement> ofJson = TakeJson(lines);
        string[] plain = [.. lines.Where(line => line.Length <= LongestLine).Select(line => ChannelPrefix().Replace(line, ""))];
        return [.. ofJson, .. plain.SelectMany(InLine), .. BelowTheirNames(plain, format)];
    }

    /// <summary>Whether a line gives a value to something, and so does not name the columns.</summary>
    public static bool IsStatement(string line) => NumberAssigned().IsMatch(line);

    private static IEnumerable<Statement> InLine(string line)
    {
        line = line.Replace("\"", "");
        foreach (Match match in KeyThenValue().Matches(UnitInBrackets().Replace(line, " ${unit}")))
        {
            // A last word that is no known unit is kept all the same, so that the value is asked for rather than taken as a plain number.
            string next = match.Groups["next"].Value.TrimEnd('.');
            string unit = IsUnit(next) || (match.Groups["last"].Success && !next.Any(char.IsDigit)) ? next : "";
            yield return new Statement("", match.Groups["key"].Value, $"{match.Groups["value"].Value} {unit}");
        }

        if (UnitStatement().Match(line) is { Success: true } stated) yield return new Statement("", "unit", stated.Groups[1].Value);
        if (UnitOfKey().Match(line) is { Success: true } ofKey)
            yield return new Statement("", ofKey.Groups["key"].Value, ofKey.Groups["unit"].Value);
    }

    /// <summary>Some oscilloscopes put each value below its name, and perhaps its unit below that.</summary>
    private static IEnumerable<Statement> BelowTheirNames(string[] lines, CellFormat format)
    {
        if (format.Separator == ' ') yield break;
        string[][] rows = [.. lines.Select(format.CellsOf), []];
        foreach ((string[] keys, string[] values, string[] units) in rows.Zip(rows.Skip(1), rows.Skip(2)))
        {
            for (int i = 0; i < Math.Min(keys.Length, values.Length); i++)
            {
                string unit = i < units.Length && UnitWords.Parse(units[i]) is { Dimension: not Dimension.Length } ? units[i] : "";
                if (format.IsNumber(values[i])) yield return new Statement("", keys[i], $"{values[i]} {unit}");
            }
        }
    }

    private static bool IsUnit(string text) => text is "k" or "M" || UnitWords.Parse(text) is not null
        || text.Split('/').Any(part => SignalUnit.Parse(part).Kind == SignalKind.Length);

    /// <summary>Takes a JSON object out of the lines. Its member "units" may repeat its structure, with a unit for each value.</summary>
    private static List<Statement> TakeJson(List<string> lines)
    {
        int first = lines.FindIndex(line => line.StartsWith('{'));
        int count = lines.FindLastIndex(line => line.EndsWith('}')) + 1 - first;
        if (first < 0 || count < 1 || lines.Slice(first, count).Sum(line => line.Length) > LongestJson) return [];
        try
        {
            using var json = JsonDocument.Parse(string.Join('\n', lines.Slice(first, count)));
            List<Statement> statements = [.. InJson(json.RootElement, Member(json.RootElement, "units"), "")];
            lines.RemoveRange(first, count);
            return statements;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    private static IEnumerable<Statement> InJson(JsonElement values, JsonElement units, string scope)
    {
        foreach (JsonProperty member in values.EnumerateObject())
        {
            JsonElement unit = Member(units, member.Name);
            if (member.Value.ValueKind != JsonValueKind.Object)
            {
                yield return new Statement(scope, member.Name, $"{member.Value} {(unit.ValueKind == JsonValueKind.String ? unit : "")}");
            }
            else if (Member(member.Value, "value") is { ValueKind: JsonValueKind.Number } value)
            {
                yield return new Statement(scope, member.Name, $"{value} {Member(member.Value, "unit")}{Member(member.Value, "units")}");
            }
            else if (member.Name != "units")
            {
                foreach (Statement inner in InJson(member.Value, unit, Statement.PathOf(scope, member.Name))) yield return inner;
            }
        }
    }

    private static JsonElement Member(JsonElement element, string name) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out JsonElement member) ? member : default;

    /// <summary>A unit may follow its number at once. Otherwise the next word is noted, and whether it is the last of the line.</summary>
    [GeneratedRegex(
        """
        (?<key> \p{L} [^:=,;\t\d]*? ) \s* ( [:=] \s* [,;] | [:=,;\t ] ) \s*
        (?<value>
          [-+−]? \d+ ([\ '’]\d{3})* ([.,]\d+)* ([eE][-+]?\d+)?
          ( [\ ]?[^\s,;:=()]+ (?<![\d.]) (?=[\s,;(]|$)
          | (?= [\s,;]+ (?<next> [^\s\d,;:=()] [^\s,;:=()]* | 1/s ) ( (?<last> [\s,;]* $ ) | [\s,;] ) ) )? )
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex KeyThenValue();

    /// <summary>A unit in brackets after a number, as in "25 (kHz)".</summary>
    [GeneratedRegex(@"(?<=\d)[\s,;]*[(\[](?<unit>\p{L}{0,4}(?i:hz|s|/\w+)|°?[CK])[)\]]")]
    private static partial Regex UnitInBrackets();

    /// <summary>Siglent's oscilloscopes write "Vertical Units,CH1:V".</summary>
    [GeneratedRegex(@"(?<=[,;\t])\s*CH\d:")]
    private static partial Regex ChannelPrefix();

    /// <summary>The unit may be repeated for each channel.</summary>
    [GeneratedRegex(
        @"^(?:(?:vertical|y)[ _]?)?units?(?:[ _]label)?\s*[:=,;\t]\s*([^\s,;]+)(?:[\s,;]+\1)*[\s,;]*$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitStatement();

    /// <summary>The unit of another statement, as in "Sample rate unit: kHz".</summary>
    [GeneratedRegex(@"^(?<key>\p{L}[^:=,;\t]*[ _]units?)\s*[:=,;\t]\s*(?<unit>[^\s,;]+)[\s,;]*$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitOfKey();

    [GeneratedRegex(@"[:=]\s*[-+−]?\d")]
    private static partial Regex NumberAssigned();
}
