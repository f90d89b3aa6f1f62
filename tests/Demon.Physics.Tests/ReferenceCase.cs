using System.Text.Json;

namespace Demon.Physics.Tests;

/// <summary>A linear protocol's steady state, from an independent calculation.</summary>
internal sealed class ReferenceCase(JsonElement json)
{
    public static IReadOnlyList<ReferenceCase> All { get; } =
    [
        .. JsonDocument.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "reference-values.json")))
            .RootElement.EnumerateArray().Select(element => new ReferenceCase(element)),
    ];

    public bool Stable => json.GetProperty("stable").GetBoolean();

    public Apparatus Apparatus => new()
    {
        Quality = this["quality"],
        Interval = this["interval"],
        Delay = Optional("delay"),
        PositionNoise = Optional("position_noise"),
        VelocityNoise = Optional("velocity_noise"),
        EulerSubsteps = (int)Optional("euler_substeps"),
    };

    public Protocol Protocol => Protocol.Linear(Gains.Select(gain => gain.Name), Gains.Select(gain => gain.Value.GetDouble()));

    private IEnumerable<JsonProperty> Gains => json.GetProperty("gains").EnumerateObject();

    public double this[string key] => json.GetProperty(key).GetDouble();

    private double Optional(string key) => json.TryGetProperty(key, out JsonElement value) ? value.GetDouble() : 0;
}
