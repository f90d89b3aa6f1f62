namespace Demon.Calibration.Fitting;

/// <summary>
/// A spectrum of up to millions of bins, averaged into some hundreds of blocks that are narrow wherever the model bends. The model is
/// averaged over each block too, by two-point Gaussian quadrature, so the blocks bias nothing.
/// </summary>
internal sealed class Blocks
{
    /// <summary>A block's width, as a part of its distance from zero or from the nearest resonance.</summary>
    private const double RelativeWidth = 0.06;

    private const int FewestBlocks = 64;

    private readonly double[] nodes;

    public Blocks(Spectrum spectrum, IEnumerable<Component> model)
    {
        Spectrum = spectrum;
        Mode[] resonances = [.. model.OfType<Mode>().Where(mode => !mode.IsOverdamped)];
        ReadOnlySpan<double> frequencies = spectrum.Frequencies.Span;
        double widest = (frequencies[^1] - frequencies[0]) / FewestBlocks;
        List<int> starts = [0];
        while (starts[^1] < spectrum.Count)
        {
            double from = frequencies[starts[^1]];
            double distance = resonances.Select(mode => Math.Max(mode.Width, Math.Abs(from - mode.Location))).Append(from).Min();
            int end = spectrum.IndexOf(from + Math.Min(widest, RelativeWidth * distance));
            starts.Add(Math.Max(end, starts[^1] + 1));
        }

        Starts = [.. starts];
        Frequencies = new double[Count];
        Densities = new double[Count];
        Weights = new double[Count];
        nodes = new double[2 * Count];
        for (int block = 0; block < Count; block++) Average(block);
    }

    public Spectrum Spectrum { get; }

    /// <summary>The first bin of each block, and then the number of bins.</summary>
    public int[] Starts { get; }

    public int Count => Starts.Length - 1;

    public double[] Frequencies { get; }

    public double[] Densities { get; }

    /// <summary>The independent periodogram values in each block.</summary>
    public double[] Weights { get; }

    /// <summary>The first block whose centre is at or above a frequency, or else the last.</summary>
    public int BlockAt(double frequency) => Math.Min(Frequencies.Count(centre => centre < frequency), Count - 1);

    /// <summary>Where <see cref="Expected"/> evaluates a model.</summary>
    public FrequencyGrid Grid(double? aliasingRate) => Spectrum.Grid(nodes, aliasingRate);

    /// <summary>The mean density of a model in each block.</summary>
    public double[] Expected(IReadOnlyList<Component> model, FrequencyGrid grid)
    {
        double[] atNodes = grid.Densities(model);
        double[] means = new double[Count];
        for (int block = 0; block < Count; block++) means[block] = (atNodes[2 * block] + atNodes[2 * block + 1]) / 2;
        return means;
    }

    /// <summary>The mean measured density within a factor of two of a frequency, or else that of the nearest block.</summary>
    public double DensityNear(double frequency)
    {
        double Distance(int block) => Math.Abs(Math.Log(Frequencies[block] / frequency));
        double reach = Math.Max(Math.Log(2), Enumerable.Range(0, Count).Min(Distance));
        return Enumerable.Range(0, Count).Where(block => Distance(block) <= reach).Average(block => Densities[block]);
    }

    private void Average(int block)
    {
        Range bins = Starts[block]..Starts[block + 1];
        ReadOnlySpan<double> frequencies = Spectrum.Frequencies.Span[bins];
        double centre = Spectrum.Mean(frequencies);
        double squares = 0;
        foreach (double frequency in frequencies) squares += (frequency - centre) * (frequency - centre);
        double spread = Math.Sqrt(squares / frequencies.Length);

        Frequencies[block] = centre;
        Densities[block] = Spectrum.Mean(Spectrum.Densities.Span[bins]);
        Weights[block] = frequencies.Length * Spectrum.Weight;
        nodes[2 * block] = centre - spread;
        nodes[2 * block + 1] = centre + spread;
    }
}
