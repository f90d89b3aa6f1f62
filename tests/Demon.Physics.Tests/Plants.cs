using CsCheck;

namespace Demon.Physics.Tests;

/// <summary>Random apparatuses with further modes and low-passes.</summary>
internal static class Plants
{
    private static readonly Gen<double> Bandwidths = Gen.OneOf(Gen.Const(double.PositiveInfinity), Between(1, 1000));

    private static readonly Gen<OscillatorMode> Modes = Gen.Select(
        Between(0.4, 20), Between(2, 100), Between(0.03, 0.5), Gen.Double[-1, 1],
        (f, q, rms, drive) => new OscillatorMode(f, q, rms, drive));

    public static Gen<Apparatus> Any { get; } = Gen.Select(
        Between(0.1, 100), Between(0.05, 1), Gen.OneOf(0, 0.3, 1, 2.5), Between(0.01, 0.5), Modes.Array[0, 2], Bandwidths, Bandwidths,
        (quality, step, delay, noise, modes, actuator, detector) => new Apparatus
        {
            Quality = quality,
            Interval = step / quality,
            Delay = delay,
            PositionNoise = noise,
            VelocityNoise = 2 * noise,
            Modes = new ModeList(modes),
            ActuatorBandwidth = actuator,
            DetectorBandwidth = detector,
        }).Where(apparatus => !apparatus.IsOneMode);

    private static Gen<double> Between(double least, double most) =>
        Gen.Int[0, 1000].Select(step => least * Math.Pow(most / least, step / 1000.0));
}
