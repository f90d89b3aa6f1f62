namespace Demon.Calibration.Fitting;

/// <summary>
/// A tone narrower than the resolution, such as mains hum. It adds a variance to the background, and its leaks spoil an extent.
/// </summary>
internal sealed record Line(double Frequency, double Variance, Band Extent);

/// <summary>
/// Finds the lines that a fit must leave out. The levels are the spectrum's densities, or their ratios to a model. In a background no level
/// counts as more than the highest background, since higher ones are other lines.
/// </summary>
internal sealed class LineFinder(Spectrum spectrum, ReadOnlyMemory<double> levels, double highestBackground)
{
    /// <summary>A line's own width on each side, in resolutions.</summary>
    private const int Core = 4;

    /// <summary>Mains hum can lie in few bins, so it needs less significance than a line that might be anywhere.</summary>
    private const double MainsThreshold = 16;

    private readonly double binsInResolution =
        Math.Max(1, 1 / (spectrum.SegmentDuration * (spectrum.Frequencies.Span[1] - spectrum.Frequencies.Span[0])) ?? 1);

    /// <summary>Finds lines before any model is known. A sharp resonance is told from a line by its wings.</summary>
    public static List<Line> In(Spectrum spectrum) => new LineFinder(spectrum, spectrum.Densities, double.MaxValue).Find();

    /// <summary>Lines that show only against a model: those on the side of a resonance, or close to each other.</summary>
    public static List<Line> Beyond(ModelFit fit)
    {
        bool HidesAMode(Line line) => fit.Model.OfType<Mode>()
            .Any(mode => line.Extent.Holds(mode.Location) && mode.Width < line.Extent.To - line.Extent.From);
        return [.. new LineFinder(fit.Blocks.Spectrum, fit.Ratios(), highestBackground: 4).Find().Where(line => !HidesAMode(line))];
    }

    private List<Line> Find()
    {
        // Noise passes this about once in a thousand spectra.
        double threshold = 2 * Math.Log(spectrum.Count) + 14;
        int core = Bins(Core);
        List<Line> lines = [];
        ReadOnlySpan<double> values = levels.Span;
        for (int bin = Bins(1); bin < values.Length - 1; bin++)
        {
            if (!IsHighestNear(values, bin, core / 2)) continue;

            // Near the spectrum's start, the few bins below must show that this is a peak and not the slope of a drift.
            double background = Math.Max(Flank(bin, -1, Math.Min(core, bin)), Flank(bin, 1, core));
            if (values[bin] < 2 * background) continue;
            double significance = Significance(values[bin] / background, 4 * core);
            if (significance < MainsThreshold || (significance < threshold && !IsAtMains(bin))) continue;
            int reach = Reach(bin);
            if (HasWing(bin, -1, reach) && HasWing(bin, 1, reach)) continue;
            lines.Add(Describe(bin, reach, background));
        }

        // The side lobes of a strong line are not lines of their own.
        List<Line> distinct = [];
        foreach (Line line in lines.OrderByDescending(line => line.Variance))
        {
            if (!distinct.Exists(stronger => stronger.Extent.Holds(line.Frequency))) distinct.Add(line);
        }

        return distinct;
    }

    private bool IsAtMains(int bin)
    {
        double frequency = spectrum.Frequencies.Span[bin];
        return Mains.IsHarmonic(frequency, spectrum.ResolutionAt(frequency));
    }

    private int Bins(double resolutions) => (int)Math.Ceiling(resolutions * binsInResolution);

    private static bool IsHighestNear(ReadOnlySpan<double> values, int bin, int distance)
    {
        for (int other = Math.Max(0, bin - distance); other <= Math.Min(bin + distance, values.Length - 1); other++)
        {
            if (values[other] > values[bin]) return false;
        }

        return true;
    }

    /// <summary>The mean level from one to three distances away, on one side; 0 beyond the spectrum's end.</summary>
    private double Flank(int bin, int side, int distance)
    {
        int first = Math.Max(0, side < 0 ? bin - 3 * distance + 1 : bin + distance);
        int end = Math.Min(levels.Length, side < 0 ? bin - distance + 1 : bin + 3 * distance);
        if (end <= first) return 0;
        double sum = 0;
        foreach (double level in levels.Span[first..end]) sum += Math.Min(level, highestBackground);
        return sum / (end - first);
    }

    private double Significance(double ratio, int backgroundBins)
    {
        double own = spectrum.Weight * binsInResolution;
        double others = spectrum.Weight * backgroundBins;
        double pooled = (own * ratio + others) / (own + others);
        return 2 * ((own + others) * Math.Log(pooled) - own * Math.Log(ratio));
    }

    /// <summary>The bins on each side in which a tone of this height would leak more than a twentieth of the background.</summary>
    private int Reach(int bin)
    {
        int reach = Bins(Core);
        while (reach < levels.Length / 16)
        {
            // An instrument's window is taken to be Hann's, the usual one.
            double distance = reach / binsInResolution;
            double leakage = spectrum.SegmentDuration is null ? 0.2 / Math.Pow(distance, 6) : Periodogram.Leakage(distance);
            double background = Math.Max(Flank(bin, -1, reach), Flank(bin, 1, reach));
            if (levels.Span[bin] * leakage < background / 20) break;
            reach += reach / 4;
        }

        return reach;
    }

    /// <summary>Whether the level goes on falling beyond where a tone's would have stopped.</summary>
    private bool HasWing(int bin, int side, int reach)
    {
        const double LeastFall = 3;
        int room = side < 0 ? bin : levels.Length - 1 - bin;
        int far = Math.Min(6 * reach, room / 2);
        return far >= 2 * reach && Flank(bin, side, reach) > LeastFall * Flank(bin, side, far);
    }

    private Line Describe(int bin, int reach, double background)
    {
        ReadOnlySpan<double> frequencies = spectrum.Frequencies.Span;
        int last = levels.Length - 1;
        double excess = 0;
        double moment = 0;
        for (int near = Math.Max(0, bin - Bins(Core / 2)); near <= Math.Min(last, bin + Bins(Core / 2)); near++)
        {
            double above = spectrum.Densities.Span[near] * Math.Max(0, 1 - background / levels.Span[near]);
            excess += above;
            moment += above * frequencies[near];
        }

        var extent = new Band(frequencies[LastSpoilt(bin, -1, reach, background)], frequencies[LastSpoilt(bin, 1, reach, background)]);
        return new Line(moment / excess, excess * spectrum.SpacingAt(bin), extent);
    }

    /// <summary>An instrument may have a whole number of a tone's periods in each record, and then the tone spoils no neighbour.</summary>
    private int LastSpoilt(int bin, int side, int reach, double background)
    {
        int farthest = Math.Clamp(bin + side * reach, 0, levels.Length - 1);
        if (spectrum.SegmentDuration is not null) return farthest;
        double clean = background * (1 + 2 / Math.Sqrt(spectrum.Weight));
        return levels.Span[bin + side] < Math.Min(clean, 2 * background) ? bin : farthest;
    }
}
