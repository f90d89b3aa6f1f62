namespace Demon.Evolution;

/// <summary>
/// The least and the greatest value of each parameter; either may be infinite. Optimisers search without bounds, and every point is
/// folded into the box: unchanged inside, along a parabola within a margin of a bound, and mirrored beyond. An optimum on a bound thus
/// becomes a smooth one, which an optimiser finds as quickly as any other. Clamping would leave it a plateau to get lost on.
/// </summary>
/// <param name="Lower">The least values.</param>
/// <param name="Upper">The greatest values.</param>
/// <param name="Steps">The size of each parameter's first mutations.</param>
internal sealed record Bounds(double[] Lower, double[] Upper, double[] Steps)
{
    private readonly double[] margins = [.. Steps.Select((step, i) => Math.Min(step, (Upper[i] - Lower[i]) / 20))];

    public static Bounds Load(BinaryReader reader, int dimension) =>
        new(Lower: reader.ReadNumbers(dimension), Upper: reader.ReadNumbers(dimension), Steps: reader.ReadNumbers(dimension));

    public void Save(BinaryWriter writer)
    {
        writer.WriteNumbers(Lower);
        writer.WriteNumbers(Upper);
        writer.WriteNumbers(margins);
    }

    /// <summary>The same box with plain mirrors for some parameters. A margin would be a plateau for an integer.</summary>
    public Bounds WithoutMargins(int[] parameters) =>
        new(Lower, Upper, [.. Steps.Select((step, i) => parameters.Contains(i) ? 1e-9 : step)]);

    public double Width(int parameter) => Upper[parameter] - Lower[parameter];

    public double Clamp(int parameter, double value) => Math.Clamp(value, Lower[parameter], Upper[parameter]);

    /// <summary>The value that lies this share of the way from the lower bound to the upper.</summary>
    public double At(int parameter, double share) => Lower[parameter] + share * Width(parameter);

    /// <summary>The value within the bounds for an unbounded one.</summary>
    public double Fold(int parameter, double value)
    {
        double margin = margins[parameter];
        if (margin == 0) return Lower[parameter];

        // The parabolas have their vertices, and the mirrors stand, one margin outside the bounds.
        double low = Lower[parameter] - margin;
        double high = Upper[parameter] + margin;
        if (value < low) value = low + Mirrored(low - value, high - low);
        else if (value > high) value = high - Mirrored(value - high, high - low);

        if (value - low < 2 * margin) value = Lower[parameter] + (value - low) * (value - low) / (4 * margin);
        else if (high - value < 2 * margin) value = Upper[parameter] - (high - value) * (high - value) / (4 * margin);
        return Clamp(parameter, value);
    }

    /// <summary>An unbounded value that <see cref="Fold"/> takes to this one, but for rounding.</summary>
    public double Unfold(int parameter, double value)
    {
        double margin = margins[parameter];
        double above = value - Lower[parameter];
        double below = Upper[parameter] - value;
        if (above < margin) return Lower[parameter] - margin + 2 * Math.Sqrt(margin * above);
        if (below < margin) return Upper[parameter] + margin - 2 * Math.Sqrt(margin * below);
        return value;
    }

    /// <summary>Where a path of this length ends that sets out from one mirror, and turns round at each.</summary>
    private static double Mirrored(double length, double betweenMirrors)
    {
        double rest = length % (2 * betweenMirrors);
        return rest <= betweenMirrors ? rest : 2 * betweenMirrors - rest;
    }
}
