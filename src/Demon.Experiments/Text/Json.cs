using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Demon.Experiments.Text;

/// <summary>JSON as every command and file has it: snake_case names, line feeds, and null for a number that is not finite.</summary>
internal static class Json
{
    public static JsonSerializerOptions Options { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new FiniteNumbers() },
    };

    public static string Format(object value) => JsonSerializer.Serialize(value, Options) + "\n";

    /// <summary>The fields of several objects in one. A later field replaces an earlier one of the same name.</summary>
    public static JsonObject Merge(params object[] parts)
    {
        var merged = new JsonObject();
        foreach ((string name, JsonNode? value) in parts.SelectMany(part => JsonSerializer.SerializeToNode(part, Options)!.AsObject()))
            merged[name] = value?.DeepClone();
        return merged;
    }

    /// <summary>Reads a file that the program wrote with a <c>format</c> field.</summary>
    public static T ReadStored<T>(string path)
    {
        try
        {
            using var document = JsonDocument.Parse(File.ReadAllText(path));
            StoredFormat.RequireKnown(document.RootElement.GetProperty("format").GetInt64(), path);
            return document.Deserialize<T>(Options)!;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new DamagedFileException(path, error.Message);
        }
    }

    private sealed class FiniteNumbers : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            // Adding zero turns −0 into 0, which is what "-0" would be read back as.
            if (double.IsFinite(value)) writer.WriteNumberValue(value + 0.0);
            else writer.WriteNullValue();
        }
    }
}
