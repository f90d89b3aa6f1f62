namespace Demon.Physics.Protocols;

/// <summary>
/// A look-up table of one or two inputs, interpolated linearly and clamped at its ends. Its parameters are the values at the points of
/// the grid, the last input running fastest.
/// </summary>
/// <param name="Inputs">One or two.</param>
/// <param name="Axes">For each input at least two increasing points, evenly spaced or not.</param>
internal sealed record TableShape(IReadOnlyList<Input> Inputs, IReadOnlyList<double[]> Axes) : ProtocolShape(Inputs)
{
    public override int ParameterCount => Axes.Aggregate(1, (count, axis) => count * axis.Length);

    public override double Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs)
    {
        if (Axes.Count == 1) return Along(Axes[0], parameters, inputs[0]);
        (int row, double fraction) = Locate(Axes[0], inputs[0]);
        int columns = Axes[1].Length;
        return double.Lerp(
            Along(Axes[1], parameters[(row * columns)..], inputs[1]), Along(Axes[1], parameters[((row + 1) * columns)..], inputs[1]), fraction);
    }

    /// <summary>
    /// About how far, in σ, the kernel's single precision misplaces the trap for small readings. That follows the values at the corners
    /// of their cell, however small the result.
    /// </summary>
    public double Rounding(ReadOnlySpan<double> parameters)
    {
        int corner = Axes.Aggregate(0, (index, axis) => index * axis.Length + Locate(axis, -double.Epsilon).Cell);
        double largest = 0;
        foreach (int offset in (int[])(Axes.Count == 1 ? [0, 1] : [0, 1, Axes[1].Length, Axes[1].Length + 1]))
            largest = Math.Max(largest, Math.Abs(parameters[corner + offset]));
        return Math.ScaleB(largest, -24);
    }

    private static double Along(double[] axis, ReadOnlySpan<double> values, double input)
    {
        (int cell, double fraction) = Locate(axis, input);
        return double.Lerp(values[cell], values[cell + 1], fraction);
    }

    private static (int Cell, double Fraction) Locate(double[] axis, double input)
    {
        int found = Array.BinarySearch(axis, input), cell = Math.Clamp(found >= 0 ? found : ~found - 1, 0, axis.Length - 2);
        return (cell, Math.Clamp((input - axis[cell]) / (axis[cell + 1] - axis[cell]), 0, 1));
    }
}
