using System.Text.Json.Nodes;

namespace Demon.Features.Tests.Systems;

internal static class SortedJson
{
    /// <summary>Sorts the keys at every depth, as many tools do when they save a file.</summary>
    public static JsonNode? Sorted(JsonNode? node) => node is JsonObject fields
        ? new JsonObject(fields.OrderBy(field => field.Key, StringComparer.Ordinal)
            .Select(field => KeyValuePair.Create(field.Key, Sorted(field.Value))))
        : node?.DeepClone();
}
