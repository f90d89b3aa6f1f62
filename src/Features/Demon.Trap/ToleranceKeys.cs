using Demon.Physics;

namespace Demon.Trap;

/// <summary>[tolerance]. What it leaves out is <see cref="Tolerance.Usual"/>. Without the section there is no tolerance.</summary>
internal static class ToleranceKeys
{
    private static readonly KeyGroup<Stated> Group = new(new Stated(Tolerance.None, Step: 1));

    private static readonly KeyType<double> Share = KeyType.Number(0, Tolerance.MaxShare);

    public static readonly Key Gain = Group.Add(
        "tolerance.gain", Share, "the share by which the loop's gain may be off",
        stated => stated.Value.Gain, (stated, value) => stated with { Value = stated.Value with { Gain = value } },
        ofEmptySection: Tolerance.Usual.Gain);

    public static readonly Key Delay = Group.AddDimensional(
        "tolerance.delay", new(Dimension.Time, new Limits(0, Apparatus.MaxDelay), "intervals"),
        "how far the delay may be off, in intervals; or \"10 us\"",
        stated => stated.Value.Delay, (stated, value) => stated with { Value = stated.Value with { Delay = value } },
        stated => stated.Step);

    public static readonly Key Frequency = Group.Add(
        "tolerance.frequency", Share, "the share by which each mode's frequency may be off",
        stated => stated.Value.Frequency, (stated, value) => stated with { Value = stated.Value with { Frequency = value } });

    public static readonly Key Quality = Group.Add(
        "tolerance.quality", Share, "the share by which each mode's Q may be off",
        stated => stated.Value.Quality, (stated, value) => stated with { Value = stated.Value with { Quality = value } });

    public static readonly Key KnownUpTo = Group.AddDimensional(
        "tolerance.known_up_to", new(Dimension.Frequency, new Limits(Apparatus.MinBandwidth, double.PositiveInfinity), "f₀"),
        "the frequency up to which all modes are listed; by default no limit",
        stated => stated.Value.KnownUpTo, (stated, value) => stated with { Value = stated.Value with { KnownUpTo = value } },
        example: "\"12.5 kHz\"");

    public static IEnumerable<Key> All => Group.Keys;

    public static Tolerance? Read(RawSettings settings, SiScale scale, Apparatus apparatus) =>
        All.Any(key => settings[key] is not null) ? Group.Read(settings, scale, new Stated(Tolerance.Usual, apparatus.Step)).Value : null;

    public static IEnumerable<(Key Key, object? Value)> Write(Tolerance? tolerance) =>
        tolerance is null ? [] : Group.Write(new Stated(tolerance, Step: 1));

    public static IEnumerable<DimensionalValue> DimensionalValues(Tolerance? tolerance, Apparatus apparatus) =>
        tolerance is null ? [] : Group.DimensionalValues(new Stated(tolerance, apparatus.Step));

    /// <summary>The tolerance, with the interval in 1/ω₀ that its delay is counted in.</summary>
    private sealed record Stated(Tolerance Value, double Step);
}
