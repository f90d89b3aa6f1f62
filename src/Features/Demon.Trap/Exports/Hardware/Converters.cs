using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>
/// What the full scale of each converter stands for, in σ or σω₀. That of the trap is the DAC's. The offset is the position that the
/// detector reports for an oscillator at rest.
/// </summary>
internal sealed record Converters(IReadOnlyDictionary<Sensor, double> Ranges, double Offset)
{
    /// <summary>A converter of n bits has the codes from −2ⁿ⁻¹ to 2ⁿ⁻¹ − 1.</summary>
    public static long FullScale(int bits) => 1L << (bits - 1);

    public static int BitsOf(Sensor sensor, Widths widths) => sensor == Sensor.Trap ? widths.Dac : widths.Adc;

    /// <summary>What one count stands for.</summary>
    public double Step(Sensor sensor, Widths widths) => Ranges[sensor] / FullScale(BitsOf(sensor, widths));
}
