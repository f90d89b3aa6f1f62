namespace Demon.Evolution;

/// <summary>
/// The least and the greatest value of each parameter; either may be infinite. Optimisers search without bounds, and every point is
/// folded into the box: unchanged inside, along a parabola within a margin of a bound, and mirrored beyond. An optimum on a bound thus
/// becomes a smooth one, which an optimiser finds as quickly as any other. Clamping would leave it a plateau to get lost on.
/// </summary>
internal sealed class Bounds
{
    private readonly double[] lower;
    private readonly double[] upper;
    private readonly double[] margins;

    /// <param name="lower">The least values.</param>
    /// <param name="upper">The greatest values.</param>
    /// <param name="steps">The size of each parameter's first mutations.</param>
    public Bounds(double[] lower, double[] upper, double[] steps)
    {
        this.lower = lower;
        this.upper = upper;
        margins = [.. steps.Select((step, i) => Math.Min(step, Width(i) / 20))];
    }

    public static Bounds Load(BinaryReader reader, int dimension) =>
        new(lower: reader.ReadNumbers(dimension), upper: reader.ReadNumbers(dimension), steps: reader.ReadNumbers(dimension));

    public void Save(BinaryWriter writer)
    {
        writer.WriteNumbers(lower);
        writer.WriteNumbers(upper);
        writer.WriteNumbers(margins);
    }

    public double Width(int parameter) => upper[parameter] - lower[parameter];

    /// <summary>The value within the bounds for an unbounded one.</summary>
    public double Fold(int parameter, double value)
    {
        double margin = margins[parameter];
        if (margin == 0) return lower[parameter];

        // The parabolas have their vertices, and the mirrors stand, one margin outside the bounds.
        double low = lower[parameter] - margin;
        double high = upper[parameter] + margin;
        if (value < low) value = low + Mirrored(low - value, high - low);
        else if (value > high) value = high - Mirrored(value - high, high - low);

        if (value - low < 2 * margin) value = lower[parameter] + (value - low) * (value - low) / (4 * margin);
        else if (high - value < 2 * margin) value = upper[parameter] - (high - value) * (high - value) / (4 * margin);
        return Math.Clamp(value, lower[parameter], upper[parameter]);
    }

    /// <summary>An unbounded value that <see cref="Fold"/> takes to this one, but for rounding.</summary>
    public double Unfold(int parameter, double value)
    {
        double margin = margins[parameter];
        double above = value - lower[parameter];
        double below = upper[parameter] - value;
        if (above < margin) return lower[parameter] - margin + 2 * Math.Sqrt(margin * above);
        if (below < margin) return upper[parameter] + margin - 2 * Math.Sqrt(margin * below);
        return value;
    }

    /// <summary>Where a path of this length ends that sets out from one mirror, and turns round at each.</summary>
    private static double Mirrored(double length, double betweenMirrors)
    {
        double rest = length % (2 * betweenMirrors);
        return rest <= betweenMirrors ? rest : 2 * betweenMirrors - rest;
    }
}
