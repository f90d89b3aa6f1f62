namespace Demon.Calibration.Fitting;

/// <summary>The frequencies at which the electricity supply shows in a recording.</summary>
internal static class Mains
{
    public const double AboveThirdHarmonics = 190;

    private const int HighestHarmonic = 20;

    /// <summary>How far a grid's frequency strays, as a part of it.</summary>
    private const double Tolerance = 0.004;

    private static readonly double[] Fundamentals = [50, 60];

    /// <summary>Whether a frequency is a low multiple of 50 or 60 Hz, to within a resolution.</summary>
    public static bool IsHarmonic(double frequency, double resolution) => Fundamentals.Any(fundamental =>
    {
        double harmonic = Math.Clamp(Math.Round(frequency / fundamental), 1, HighestHarmonic);
        return Math.Abs(frequency - harmonic * fundamental) < resolution + Tolerance * frequency;
    });
}
