using System.Numerics;
using FftFlat;

namespace Demon.Calibration.Fitting;

/// <summary>
/// Turns a trace of any length into a spectrum, in bounded memory. The trace is cut into segments, and most traces are only one. Each
/// segment loses its offset and slope, and is tapered at both ends (a Tukey window), which keeps nearly all of its information. The length
/// of a segment must be a power of two.
/// </summary>
internal sealed class Periodogram(int segmentLength = Periodogram.LongestSegment)
{
    public const int LongestSegment = 1 << 22;

    public const int MinSamples = 256;

    /// <summary>The part of a segment that is tapered, at each end.</summary>
    private const double Taper = 0.125;

    /// <summary>Removing the offset and slope takes power from frequencies below so many cycles in a segment.</summary>
    private const double LowestCycles = 2.5;

    private double[] samples = new double[MinSamples];
    private int filled;
    private RealFourierTransform? transform;
    private double[] power = [];
    private int longestSegment;
    private double windowSquares;
    private double windowFourthPowers;
    private double mean;

    /// <summary>The sum of the products of the samples' and their numbers' distances from their means, kept as by Welford.</summary>
    private double comoment;

    public long Count { get; private set; }

    /// <summary>An upper limit on the part of a pure tone's peak density that shows so many resolutions away from it.</summary>
    public static double Leakage(double distance)
    {
        double falloff = Math.Max(1, Math.Pow(2 * Taper * distance, 2) - 1);
        return 2 / Math.Pow(Math.PI * distance * falloff, 2);
    }

    public void Add(double sample)
    {
        if (filled == segmentLength) TransformSegment();
        if (filled == samples.Length) Array.Resize(ref samples, 2 * filled);
        samples[filled++] = sample;
        Count++;
        mean += (sample - mean) / Count;
        comoment += Count / 2.0 * (sample - mean);
    }

    /// <summary>The spectrum of at least <see cref="MinSamples"/> samples, or null if they lie on a straight line.</summary>
    public Spectrum? Finish(double rate)
    {
        // A short remainder would add little, and blur what it adds.
        if (transform is null || filled >= segmentLength / 8) TransformSegment();
        int length = transform!.Length;
        int first = (int)Math.Ceiling(LowestCycles * length / longestSegment);
        double[] frequencies = new double[length / 2 - first];
        double largest = power.Max();
        if (!(largest > 0 && double.IsFinite(largest))) return null;
        for (int bin = first; bin < length / 2; bin++)
        {
            frequencies[bin - first] = bin * rate / length;
            power[bin] = Math.Max(power[bin], 1e-40 * largest) * 2 / (rate * windowSquares);
        }

        double effectiveSamples = windowSquares * windowSquares / windowFourthPowers;
        return new Spectrum(frequencies, power.AsMemory(first), effectiveSamples / length)
        {
            Rate = rate,
            SegmentDuration = longestSegment / rate,
            Offset = mean,
            Slope = 12 * comoment / (Count * ((double)Count * Count - 1)) * rate,
        };
    }

    private void TransformSegment()
    {
        if (transform is null)
        {
            // The transform writes two values more than it reads.
            transform = new RealFourierTransform((int)BitOperations.RoundUpToPowerOf2((uint)filled));
            Array.Resize(ref samples, transform.Length + 2);
            power = new double[transform.Length / 2];
            longestSegment = filled;
        }

        RemoveTrend(samples.AsSpan(0, filled));
        ApplyWindow(samples.AsSpan(0, filled));
        samples.AsSpan(filled).Clear();
        Span<Complex> amplitudes = transform.Forward(samples);
        for (int bin = 0; bin < power.Length; bin++)
            power[bin] += amplitudes[bin].Real * amplitudes[bin].Real + amplitudes[bin].Imaginary * amplitudes[bin].Imaginary;
        filled = 0;
    }

    private static void RemoveTrend(Span<double> segment)
    {
        double length = segment.Length;
        double middle = (length - 1) / 2;
        double origin = segment[0];
        double sum = 0;
        double moment = 0;
        for (int i = 0; i < segment.Length; i++)
        {
            segment[i] -= origin;
            sum += segment[i];
            moment += segment[i] * (i - middle);
        }

        double level = sum / length;
        double slope = 12 * moment / (length * (length * length - 1));
        for (int i = 0; i < segment.Length; i++) segment[i] -= level + slope * (i - middle);
    }

    private void ApplyWindow(Span<double> segment)
    {
        int tapered = (int)(Taper * segment.Length);
        for (int i = 0; i < tapered; i++)
        {
            double window = 0.5 - 0.5 * Math.Cos(Math.PI * (i + 0.5) / tapered);
            segment[i] *= window;
            segment[^(i + 1)] *= window;
            double square = window * window;
            windowSquares += 2 * square;
            windowFourthPowers += 2 * square * square;
        }

        windowSquares += segment.Length - 2 * tapered;
        windowFourthPowers += segment.Length - 2 * tapered;
    }
}
