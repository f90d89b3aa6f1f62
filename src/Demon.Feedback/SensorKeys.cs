using Demon.Experiments.Settings;
using Demon.Experiments.Units;
using Demon.Physics;

namespace Demon.Feedback;

/// <summary>Adds the keys of Q and the sensors to the group of a record that holds an <see cref="Apparatus"/>.</summary>
internal sealed class SensorKeys<T>(KeyGroup<T> group, Func<T, Apparatus> get, Func<T, Apparatus, T> set)
{
    public Key AddQuality() => group.Add(
        "oscillator.quality", KeyType.Number(Apparatus.MinQuality, Apparatus.MaxQuality), "Q",
        record => get(record).Quality, (record, value) => set(record, get(record) with { Quality = value }));

    public Key AddInterval(Limits limits, string unit, Func<T, double> relaxationTime) => group.AddDimensional(
        "feedback.interval", new(Dimension.Time, limits, "t_r"), $"t_f, in {unit}; or \"28 us\"",
        record => get(record).Interval, (record, value) => set(record, get(record) with { Interval = value }), relaxationTime);

    public Key AddDelay(Func<T, double> step) => group.AddDimensional(
        "feedback.delay", new(Dimension.Time, new Limits(0, Apparatus.MaxDelay), "intervals"),
        "age of a reading when it is used, in intervals; or \"5 us\"",
        record => get(record).Delay, (record, value) => set(record, get(record) with { Delay = value }), step);

    public Key AddPositionNoise() => group.AddDimensional(
        "feedback.position_noise", new(Dimension.Length, new Limits(0, Apparatus.MaxNoise), "σ"),
        "standard deviation of a reading, in sigma; or \"10 pm\"",
        record => get(record).PositionNoise, (record, value) => set(record, get(record) with { PositionNoise = value }));

    public Key AddVelocityNoise() => group.AddDimensional(
        "feedback.velocity_noise", new(Dimension.Velocity, new Limits(0, Apparatus.MaxNoise), "σω₀"), "in sigma omega0; or \"0.1 um/s\"",
        record => get(record).VelocityNoise, (record, value) => set(record, get(record) with { VelocityNoise = value }));

    public Key AddGain() => group.Add(
        "feedback.gain", KeyType.Number(-Apparatus.MaxGain, Apparatus.MaxGain), "multiplies the readings of x and v",
        record => get(record).Gain, (record, value) => set(record, get(record) with { Gain = value }));
}
