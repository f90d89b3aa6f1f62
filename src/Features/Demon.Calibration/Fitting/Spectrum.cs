namespace Demon.Calibration.Fitting;

/// <summary>A range of frequencies, in Hz.</summary>
internal readonly record struct Band(double From, double To)
{
    public bool Holds(double frequency) => frequency >= From && frequency <= To;

    public Band Intersect(Band other) => new(Math.Max(From, other.From), Math.Min(To, other.To));
}

/// <summary>
/// A measured one-sided power spectrum. Its bins rise in frequency, and need not be evenly spaced. Frequencies are in Hz, and densities in
/// the recording's unit squared per Hz; all are positive. The weight is the number of independent periodogram values that a bin adds to a
/// sum over many bins.
/// </summary>
internal sealed record Spectrum(ReadOnlyMemory<double> Frequencies, ReadOnlyMemory<double> Densities, double Weight)
{
    public const int MinBins = 24;

    public double? Rate { get; init; }

    /// <summary>
    /// The length in seconds of the stretches that <see cref="Periodogram"/> transformed; null for an instrument's spectrum.
    /// </summary>
    public double? SegmentDuration { get; init; }

    /// <summary>The mean of a trace, in the recording's unit; null for an instrument's spectrum.</summary>
    public double? Offset { get; init; }

    /// <summary>The slope of a straight line through a trace, in the recording's unit per second.</summary>
    public double? Slope { get; init; }

    public KnownDetector Detector { get; init; }

    public int Count => Frequencies.Length;

    public Band Extent => new(Frequencies.Span[0], Frequencies.Span[^1]);

    /// <summary>The sampling rate if the spectrum ends at half of it.</summary>
    public double LowestPossibleRate => 2 * (Extent.To + ResolutionAt(Extent.To));

    public bool EndsAtHalfTheRate => Extent.To > 0.495 * Rate;

    /// <summary>An instrument's spectrum. How many periodograms it averages is found from its scatter.</summary>
    public static Spectrum OfInstrument(double[] frequencies, double[] densities, double? rate)
    {
        // The offset leaks into the first bin, and the last is often at half the rate and half the height.
        Range inner = frequencies.Length >= MinBins + 2 ? 1..^1 : ..;
        return new Spectrum(frequencies.AsMemory(inner), densities.AsMemory(inner), WeightFromScatter(densities)) { Rate = rate };
    }

    public static double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values) sum += value;
        return sum / values.Length;
    }

    /// <summary>Frequencies at which to evaluate a model as this spectrum's detector sees it.</summary>
    public FrequencyGrid Grid(double[] frequencies, double? aliasingRate) =>
        new(frequencies, aliasingRate) { Exposure = Detector.Exposure, Filter = Detector.Filter };

    /// <summary>The narrowest feature that can be seen near a frequency, in Hz.</summary>
    public double ResolutionAt(double frequency) => 1 / SegmentDuration ?? SpacingAt(Math.Clamp(IndexOf(frequency), 1, Count - 2));

    /// <summary>The distance in Hz from an inner bin to its nearer neighbour.</summary>
    public double SpacingAt(int bin) =>
        Math.Min(Frequencies.Span[bin] - Frequencies.Span[bin - 1], Frequencies.Span[bin + 1] - Frequencies.Span[bin]);

    /// <summary>The first bin at or above a frequency.</summary>
    public int IndexOf(double frequency)
    {
        int index = Frequencies.Span.BinarySearch(frequency);
        return index >= 0 ? index : ~index;
    }

    public Spectrum Within(Band band)
    {
        int first = IndexOf(band.From);
        int end = Math.Max(first, IndexOf(Math.BitIncrement(band.To)));
        return this with { Frequencies = Frequencies[first..end], Densities = Densities[first..end] };
    }

    public Spectrum Without(IReadOnlyList<Band> bands)
    {
        if (bands.Count == 0) return this;
        double[] frequencies = new double[Count];
        double[] densities = new double[Count];
        int kept = 0;
        int next = 0;
        foreach (Band band in bands.OrderBy(band => band.From).Append(new Band(double.MaxValue, double.MaxValue)))
        {
            int end = Math.Max(next, IndexOf(band.From));
            Frequencies[next..end].CopyTo(frequencies.AsMemory(kept));
            Densities[next..end].CopyTo(densities.AsMemory(kept));
            kept += end - next;
            next = Math.Max(next, IndexOf(Math.BitIncrement(band.To)));
        }

        return this with { Frequencies = frequencies.AsMemory(0, kept), Densities = densities.AsMemory(0, kept) };
    }

    /// <summary>
    /// The logarithm of a mean of k periodogram values has a variance of about 1/(k − ½), whatever the spectrum. A window correlates
    /// neighbouring bins, so the means are of runs of bins. Second differences remove the spectrum's slope, and clipping its peaks.
    /// </summary>
    private static double WeightFromScatter(double[] densities)
    {
        const double SecondDifferenceVariance = 6;
        const double MedianOfSquaredNormal = 0.455;
        const double MostWeight = 1e8;
        int run = Math.Clamp(densities.Length / 128, 1, 16);
        double[] logarithms = [.. densities.Chunk(run).Where(bins => bins.Length == run).Select(bins => Math.Log(bins.Average()))];
        double[] squares = new double[logarithms.Length - 2];
        for (int i = 0; i < squares.Length; i++) squares[i] = Math.Pow(logarithms[i] - 2 * logarithms[i + 1] + logarithms[i + 2], 2);
        Array.Sort(squares);

        double clip = 12 * squares[squares.Length / 2] / MedianOfSquaredNormal;
        double variance = squares.Where(square => square <= clip).Average() / SecondDifferenceVariance;
        return Math.Min((1 / variance + 0.5) / run, MostWeight);
    }
}
