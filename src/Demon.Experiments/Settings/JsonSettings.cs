using System.Text;
using System.Text.Json;

namespace Demon.Experiments.Settings;

/// <summary>Reads JSON as dotted names and values that remember their lines.</summary>
internal static class JsonSettings
{
    public static List<(string Name, object Value, string Origin)> Entries(string text, string name)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        var reader =
            new Utf8JsonReader(bytes, new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        List<(string, object, string)> entries = [];
        List<string> path = [];
        int line = 1, counted = 0;
        try
        {
            if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
                throw new BadInputException($"{name} must hold one JSON object.");
            while (reader.Read())
            {
                if (reader.TokenType == JsonTokenType.EndObject)
                {
                    if (path.Count > 0) path.RemoveAt(path.Count - 1);
                    continue;
                }

                line += bytes.AsSpan(counted, (int)reader.TokenStartIndex - counted).Count((byte)'\n');
                counted = (int)reader.TokenStartIndex;
                string property = reader.GetString()!;
                reader.Read();
                string dotted = string.Join('.', path.Append(property)), origin = $"{name}, line {line}";
                if (reader.TokenType == JsonTokenType.StartObject) path.Add(property);
                else if (reader.TokenType != JsonTokenType.Null) entries.Add((dotted, ValueOf(JsonElement.ParseValue(ref reader)), origin));
                else if (KnownKeys.Find(dotted, origin) is { MayBeNull: false } key)
                    throw new BadInputException($"{origin}: {key.Name} is null. Give it a value, or leave it out for its default.");
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new BadInputException(
                $"{name}, line {(error as JsonException)?.LineNumber + 1 ?? line}: not valid JSON. " +
                $"{error.Message.Split(" LineNumber:")[0]}");
        }

        return entries;
    }

    private static object ValueOf(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Number when element.TryGetInt64(out long whole) => whole,
        JsonValueKind.Number when element.TryGetDouble(out double number) => number,
        JsonValueKind.True or JsonValueKind.False => element.GetBoolean(),
        JsonValueKind.String => element.GetString()!,
        JsonValueKind.Array => element.EnumerateArray().Select(ValueOf).ToArray(),
        JsonValueKind.Object => new InlineTable(element.EnumerateObject().Select(field => (field.Name, ValueOf(field.Value)))),
        _ => element.GetRawText(),
    };
}
