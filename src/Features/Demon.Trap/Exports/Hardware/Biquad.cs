namespace Demon.Trap.Exports.Hardware;

/// <summary>
/// The section (B0 + B1 z⁻¹ + B2 z⁻²)/(1 + A1 z⁻¹ + A2 z⁻²). One that blocks offsets has a zero at z = 1, which any rounding must keep.
/// </summary>
internal sealed record Biquad(double B0, double B1, double B2, double A1, double A2, bool BlocksOffset)
{
    /// <summary>The greatest size of a pole. The section is stable if that is below 1.</summary>
    public double PoleRadius => A1 * A1 < 4 * A2 ? Math.Sqrt(A2) : (Math.Abs(A1) + Math.Sqrt(A1 * A1 - 4 * A2)) / 2;

    /// <summary>A row of SciPy's layout.</summary>
    public double[] Row() => [B0, B1, B2, 1, A1, A2];

    /// <summary>One sample, in the transposed second direct form, whose memory is two numbers.</summary>
    public double Step(double x, Span<double> memory)
    {
        double y = B0 * x + memory[0];
        memory[0] = B1 * x - A1 * y + memory[1];
        memory[1] = B2 * x - A2 * y;
        return y;
    }

    public Biquad Times(double gain) =>
        this with { B0 = gain * B0, B1 = BlocksOffset ? -(gain * B0 + gain * B2) : gain * B1, B2 = gain * B2 };
}
