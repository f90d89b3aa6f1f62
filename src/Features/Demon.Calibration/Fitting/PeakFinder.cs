namespace Demon.Calibration.Fitting;

/// <summary>
/// Finds resonances without a model. The spectrum is averaged over ever longer runs of bins, and at each length a peak is a maximum
/// that stands higher above the valleys on both sides than noise could lift it. A shoulder or a slow misfit is therefore never a mode.
/// </summary>
internal static class PeakFinder
{
    /// <summary>However exact the spectrum, a peak must be this many times its valleys.</summary>
    private const double LeastProminence = 1.3;

    /// <summary>A rough oscillator for each peak, the one with most variance first.</summary>
    public static List<Oscillator> In(Spectrum spectrum)
    {
        const double LeastWeight = 8;
        const int FewestRuns = 8;
        List<Peak> peaks = [];
        for (int run = (int)Math.Ceiling(LeastWeight / spectrum.Weight); spectrum.Count / run >= FewestRuns; run *= 2)
        {
            foreach (Peak peak in AtRunLength(spectrum, run)) Merge(peaks, peak);
        }

        return [.. peaks.Select(peak => peak.ToOscillator()).OrderByDescending(mode => mode.Variance)];
    }

    /// <summary>Longer runs measure a peak with less noise, for as long as it spans several of them.</summary>
    private static void Merge(List<Peak> peaks, Peak coarser)
    {
        List<Peak> inside = peaks.FindAll(coarser.Overlaps);
        bool resolved = coarser.Runs >= 3;
        if (inside.Count == 0 || (resolved && inside.TrueForAll(peak => peak.Height > 10 * coarser.Height))) peaks.Add(coarser);
        else if (resolved && inside is [var same]) peaks[peaks.IndexOf(same)] = coarser;
    }

    private static List<Peak> AtRunLength(Spectrum spectrum, int run)
    {
        double[] levels = new double[spectrum.Count / run];
        for (int i = 0; i < levels.Length; i++) levels[i] = Spectrum.Mean(spectrum.Densities.Span.Slice(i * run, run));
        double[] valleysBelow = Valleys(levels, 1);
        double[] valleysAbove = Valleys(levels, -1);

        // A sampled spectrum is mirrored at half the rate. What has nothing higher above it finds its lower valley there again.
        double highest = 0;
        for (int top = levels.Length - 1; top >= 0 && spectrum.EndsAtHalfTheRate; top--)
        {
            if (levels[top] > highest) valleysAbove[top] = Math.Min(valleysAbove[top], valleysBelow[top]);
            highest = Math.Max(highest, levels[top]);
        }

        double threshold = LeastProminence * RangeOfNoise(run * spectrum.Weight, levels.Length);

        List<Peak> peaks = [];
        for (int top = 0; top < levels.Length; top++)
        {
            double valley = Math.Max(valleysBelow[top], valleysAbove[top]);
            if (levels[top] <= threshold * valley) continue;
            (Band halfHeight, int runs) = Above(top, (levels[top] + valley) / 2);
            peaks.Add(new Peak(halfHeight, Above(top, levels[top] / threshold).Band, levels[top] - valley, runs));
        }

        return peaks;

        (Band Band, int Runs) Above(int top, double level)
        {
            int first = top;
            int last = top;
            while (first > 0 && levels[first - 1] > level) first--;
            while (last < levels.Length - 1 && levels[last + 1] > level) last++;
            ReadOnlySpan<double> frequencies = spectrum.Frequencies.Span;
            return (new Band(Between(frequencies, first * run), Between(frequencies, (last + 1) * run)), last - first + 1);
        }
    }

    private static double Between(ReadOnlySpan<double> frequencies, int bin) =>
        (frequencies[Math.Max(bin - 1, 0)] + frequencies[Math.Min(bin, frequencies.Length - 1)]) / 2;

    /// <summary>Finds for each level the lowest one since a higher one, walking up in frequency (direction 1) or down (−1).</summary>
    private static double[] Valleys(double[] levels, int direction)
    {
        double[] valleys = new double[levels.Length];
        Stack<int> higher = [];
        for (int i = direction > 0 ? 0 : levels.Length - 1; i >= 0 && i < levels.Length; i += direction)
        {
            valleys[i] = levels[i];
            while (higher.TryPeek(out int other) && levels[other] <= levels[i]) valleys[i] = Math.Min(valleys[i], valleys[higher.Pop()]);
            higher.Push(i);
        }

        return valleys;
    }

    /// <summary>A ratio of highest to lowest that so many gamma variates hardly reach, by Wilson and Hilferty's approximation.</summary>
    private static double RangeOfNoise(double weight, int count)
    {
        double variance = 1 / (9 * weight);
        double reach = Math.Sqrt((2 * Math.Log(count) + 4) * variance);
        return Math.Pow((1 - variance + reach) / (1 - variance - reach), 3);
    }

    /// <summary>The foot reaches on each side to the first dip that noise cannot explain.</summary>
    private sealed record Peak(Band HalfHeight, Band Foot, double Height, int Runs)
    {
        public double Centre => (HalfHeight.From + HalfHeight.To) / 2;

        /// <summary>Noise puts the top of a broad peak elsewhere at each length of run, with no clear dip between the tops.</summary>
        public bool Overlaps(Peak other) =>
            HalfHeight.Holds(other.Centre) || other.HalfHeight.Holds(Centre) || (Foot.Holds(other.Centre) && other.Foot.Holds(Centre));

        public Oscillator ToOscillator()
        {
            double width = HalfHeight.To - HalfHeight.From;
            return new Oscillator(Math.PI / 2 * Height * width, Centre, Centre / width);
        }
    }
}
