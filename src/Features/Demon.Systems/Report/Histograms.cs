using Demon.Reports.Figures;

namespace Demon.Systems.Report;

/// <summary>Turns samples into probability densities.</summary>
internal static class Histograms
{
    // A distribution's range may leave out this share of values on each side.
    private const double Tail = 2e-4;

    public static (double From, double To) RangeOf(IEnumerable<List<float>> samples, double? period = null)
    {
        if (period is { } length) return (0, length);
        float[][] sorted = [.. samples.Where(sample => sample.Count > 0).Select(Sorted)];
        if (sorted.Length == 0) return (-1, 1);
        double from = sorted.Min(sample => sample[(int)(Tail * sample.Length)]);
        double to = sorted.Max(sample => sample[^(1 + (int)(Tail * sample.Length))]);
        double room = to > from ? 0.05 * (to - from) : 1;
        return (from - room, to + room);
    }

    public static Point[] Density(List<float> values, (double From, double To) range, int bins = 120)
    {
        if (values.Count == 0) return [];
        double width = (range.To - range.From) / bins;
        int[] counts = new int[bins];
        foreach (float value in values)
        {
            if (BinOf(value, range, bins) is { } bin) counts[bin]++;
        }

        return [.. counts.Select((count, bin) => new Point(range.From + (bin + 0.5) * width, count / width / values.Count))];
    }

    public static double[,] Density(
        List<float> xs, List<float> ys, (double From, double To) xRange, (double From, double To) yRange, int bins)
    {
        double[,] cells = new double[bins, bins];
        double each = bins * bins / (xRange.To - xRange.From) / (yRange.To - yRange.From) / xs.Count;
        foreach ((float x, float y) in xs.Zip(ys))
        {
            if (BinOf(x, xRange, bins) is { } column && BinOf(y, yRange, bins) is { } row) cells[column, row] += each;
        }

        return cells;
    }

    private static float[] Sorted(List<float> sample)
    {
        float[] sorted = [.. sample];
        Array.Sort(sorted);
        return sorted;
    }

    private static int? BinOf(float value, (double From, double To) range, int bins) =>
        value >= range.From && value < range.To ? Math.Min(bins - 1, (int)((value - range.From) / (range.To - range.From) * bins)) : null;
}
