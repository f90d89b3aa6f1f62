using System.Numerics;
using Demon.Physics.Formulas;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>
/// Frequencies from nearly zero to nearly half the rate, for integrals over the spectrum. A frequency of θ radians an interval is held as
/// t = tan(θ/2). The points are evenly spaced in ln t, and closer around each resonance, so that a mode of any Q is resolved.
/// </summary>
internal static class IntegrationGrid
{
    private const double Spacing = 0.06;

    // Points for each factor of e in the distance from a resonance.
    private const double Crowding = 2;

    /// <summary>The t of the slowest motion: the lowest resonance or corner frequency, but at most a quarter of the rate.</summary>
    public static double Slowest(Apparatus apparatus) =>
        Math.Min(1, apparatus.AllModes.Min(mode => mode.Frequency * Math.Min(1, mode.Quality)) * apparatus.Step / 2);

    /// <summary>Where each mode that rings appears once it is sampled, and its half-width as a share of that.</summary>
    public static IEnumerable<(double T, double Width)> Resonances(Apparatus apparatus)
    {
        foreach (OscillatorMode mode in apparatus.AllModes.Where(mode => mode.Rings))
        {
            double decay = mode.Frequency * apparatus.Step / (2 * mode.Quality);
            double angle = decay * Math.Sqrt(4 * mode.Quality * mode.Quality - 1);
            double radius = PortableMath.Exp(-decay);

            // The pole z becomes (z − 1)/(z + 1), whose real part is (|z|² − 1)/|z + 1|².
            double real = PortableMath.OneMinusExp(2 * decay);
            double imaginary = 2 * radius * PortableMath.Sin(angle);
            double size = Math.Sqrt(real * real + imaginary * imaginary);
            double cosine = PortableMath.Cos(angle / 2);
            yield return (size / ((1 - radius) * (1 - radius) + 4 * radius * cosine * cosine), real / size);
        }
    }

    /// <summary>The weights are shares of the whole band, so that a variance is the weighted sum of a spectrum.</summary>
    public static List<(double T, double Weight)> Of(Apparatus apparatus)
    {
        (double Place, double Width)[] peaks = [.. Resonances(apparatus).Select(peak => (PortableMath.Log(peak.T), peak.Width))];
        double first = peaks.Select(peak => peak.Place).Append(PortableMath.Log(Slowest(apparatus))).Min() - 7;
        double last = peaks.Select(peak => peak.Place).Append(0).Max() + 7;

        double SpacingAt(double place)
        {
            // A delay turns the phase by Delay × sin θ for each unit of ln t.
            double t = PortableMath.Exp(place);
            double density = 1 / Spacing + 2 * apparatus.Delay * t / (1 + t * t);
            foreach ((double peak, double width) in peaks) density += Crowding / Math.Sqrt((place - peak) * (place - peak) + width * width);
            return 1 / density;
        }

        // The place is a smooth function of the point's number, found by Runge–Kutta steps. That makes the plain sum very accurate.
        List<(double, double)> points = [];
        for (double place = first; place < last;)
        {
            double t = PortableMath.Exp(place);
            double k1 = SpacingAt(place);
            double k2 = SpacingAt(place + k1 / 2);
            double k3 = SpacingAt(place + k2 / 2);
            points.Add((t, k1 * 2 * t / (Math.PI * (1 + t * t))));
            place += Math.Max(1e-14, (k1 + 2 * k2 + 2 * k3 + SpacingAt(place + k3)) / 6);
        }

        return points;
    }

    /// <summary>The point exp(iθ) of the unit circle.</summary>
    public static Complex OnCircle(double t) => new Complex(1 - t * t, 2 * t) / (1 + t * t);
}
