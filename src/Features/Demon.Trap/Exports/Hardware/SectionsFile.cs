using System.Text.Json.Serialization;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>The argument of scipy.signal.sosfilt for one input, in the units of <see cref="FilterCoefficients"/>.</summary>
internal sealed record SectionRows(double[][] Sos, double[][]? SosSi);

/// <summary>A linear protocol as the JSON of --format sos.</summary>
internal sealed record SectionsFile(
    [property: JsonPropertyOrder(1)] IReadOnlyDictionary<string, SectionRows> Filters,
    double? Travel, double? TravelMetres, double Interval, double? IntervalSeconds)
{
    [JsonPropertyOrder(-1)]
    public int Format { get; } = StoredFormat.Version;

    [JsonPropertyOrder(-1)]
    public string Usage { get; } =
        "The new trap is the sum of scipy.signal.sosfilt(sos, input) over the filters, clipped to +/-travel if that is not null. " +
        "An input named trap is the trap's position before each move. Units are sigma and sigma omega0; with sos_si, m and m/s.";

    /// <summary>The sections of the only filter; null if there are several.</summary>
    public double[][]? Sos => Filters.Count == 1 ? Filters.Values.Single().Sos : null;

    public static SectionsFile Of(PowerExperiment experiment)
    {
        OrderedDictionary<string, SectionRows> filters = [];
        foreach (InputFilter filter in InputFilter.Of(experiment))
        {
            // One unit of time in seconds, which is 1/ω₀, turns a velocity into a length.
            double? toSi = filter.Sensor == Sensor.Velocity ? experiment.Scale.PaperUnitIfKnown(Dimension.Time) : 1;
            double[][] Rows(double gain) => [.. filter.Times(gain).Sections.Select(section => section.Row())];
            filters[new Input(filter.Sensor).ToString()] = new SectionRows(Rows(1), toSi is { } factor ? Rows(factor) : null);
        }

        var file = FilterFile.Of(experiment);
        return new SectionsFile(filters, file.Travel, file.TravelMetres, file.Interval, file.IntervalSeconds);
    }
}
