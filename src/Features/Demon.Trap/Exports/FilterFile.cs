using System.Text.Json.Serialization;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports;

/// <summary>
/// The arguments of scipy.signal.lfilter for one input. B is for readings in σ or σω₀ and a trap in σ. BSi is for m or m/s, and is null for
/// a velocity where ω₀ is unknown.
/// </summary>
internal sealed record FilterCoefficients(IReadOnlyList<double> B, IReadOnlyList<double> A, IReadOnlyList<double>? BSi);

/// <summary>A linear protocol as the JSON of --format lfilter.</summary>
internal sealed record FilterFile(
    [property: JsonPropertyOrder(1)] IReadOnlyDictionary<string, FilterCoefficients> Filters,
    double? Travel, double? TravelMetres, double Interval, double? IntervalSeconds)
{
    [JsonPropertyOrder(-1)]
    public int Format { get; } = StoredFormat.Version;

    [JsonPropertyOrder(-1)]
    public string Usage { get; } =
        "The new trap is the sum of scipy.signal.lfilter(b, a, input) over the filters, clipped to +/-travel if that is not null. " +
        "An input named trap is the trap's position before each move. Units are sigma and sigma omega0; with b_si, m and m/s.";

    public static FilterFile Of(PowerExperiment experiment)
    {
        LinearFilter filter = experiment.Kind.AsFilter(experiment.Protocol) ?? throw new BadInputException(
            $"A {experiment.Kind.Name} protocol is not linear, so it is no filter. Use --format c, which takes any protocol.");
        Apparatus apparatus = experiment.Apparatus;
        SiScale scale = experiment.Scale;
        double? travel = double.IsFinite(apparatus.Travel) ? apparatus.Travel : null;

        // The trap stays an input if the travel can stop it short, or if only the oscillator keeps the filter's own loop stable.
        if (travel is null && filter.WithoutTrap() is { IsStable: true, Numerators.Count: > 0 } ofReadings) filter = ofReadings;

        OrderedDictionary<string, FilterCoefficients> filters = [];
        foreach ((Sensor sensor, List<double> numerator) in filter.Numerators)
        {
            // One unit of time in seconds, which is 1/ω₀, turns a velocity into a length.
            double? toSi = sensor == Sensor.Velocity ? scale.PaperUnitIfKnown(Dimension.Time) : 1;
            double[]? inSi = toSi is { } factor ? [.. numerator.Select(term => term * factor)] : null;
            filters[new Input(sensor).ToString()] = new FilterCoefficients(numerator, filter.Denominator, inSi);
        }

        double? seconds = apparatus.Interval * scale.RelaxationTime(apparatus.Quality);
        return new FilterFile(filters, travel, travel * scale.Sigma, apparatus.Interval, seconds);
    }
}
