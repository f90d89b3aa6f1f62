using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Protocols;

/// <summary>
/// A look-up table of one or two inputs, interpolated linearly and clamped at its ends. Its parameters are the values at the points of the
/// grid, the last input running fastest. Each axis has at least two increasing points, evenly spaced or not.
/// </summary>
internal sealed record TableShape(IReadOnlyList<Input> Inputs, IReadOnlyList<double[]> Axes) : ProtocolShape(Inputs)
{
    private const int SingleMantissaBits = 24;

    public override int ParameterCount => Axes.Aggregate(1, (count, axis) => count * axis.Length);

    public override void Step(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs, Span<double> state, Span<double> outputs)
    {
        if (Axes.Count == 1)
        {
            outputs[0] = Interpolate(Axes[0], parameters, inputs[0]);
            return;
        }

        (int row, double fraction) = Locate(Axes[0], inputs[0]);
        int columns = Axes[1].Length;
        double inRow = Interpolate(Axes[1], parameters[(row * columns)..], inputs[1]);
        double inNextRow = Interpolate(Axes[1], parameters[((row + 1) * columns)..], inputs[1]);
        outputs[0] = double.Lerp(inRow, inNextRow, fraction);
    }

    public override Rule CreateRule<TF>(Arena arena) => new TableRule<TF>(arena, this);

    /// <summary>
    /// About how far, in σ, the kernel's single precision misplaces the trap for small readings. That follows the values at the corners
    /// of their cell, however small the result.
    /// </summary>
    public double Rounding(ReadOnlySpan<double> parameters)
    {
        int firstCorner = 0;
        foreach (double[] axis in Axes) firstCorner = firstCorner * axis.Length + Locate(axis, -double.Epsilon).Cell;
        int[] offsets = Axes.Count == 1 ? [0, 1] : [0, 1, Axes[1].Length, Axes[1].Length + 1];
        double largest = 0;
        foreach (int offset in offsets) largest = Math.Max(largest, Math.Abs(parameters[firstCorner + offset]));
        return Math.ScaleB(largest, -SingleMantissaBits);
    }

    private static double Interpolate(double[] axis, ReadOnlySpan<double> values, double input)
    {
        (int cell, double fraction) = Locate(axis, input);
        return double.Lerp(values[cell], values[cell + 1], fraction);
    }

    private static (int Cell, double Fraction) Locate(double[] axis, double input)
    {
        int found = Array.BinarySearch(axis, input);
        int pointBelow = found >= 0 ? found : ~found - 1;
        int cell = Math.Clamp(pointBelow, 0, axis.Length - 2);
        double fraction = (input - axis[cell]) / (axis[cell + 1] - axis[cell]);
        return (cell, Math.Clamp(fraction, 0, 1));
    }
}

/// <summary>Each lane finds and fetches its own cell, since not every processor can gather; the interpolation is on vectors.</summary>
internal sealed unsafe class TableRule<TF>(Arena arena, TableShape shape) : Rule(arena, shape)
    where TF : unmanaged, ISimd<TF, float>
{
    private readonly Axis first = new(arena, shape.Axes[0]);
    private readonly Axis? second = shape.Axes.Count > 1 ? new(arena, shape.Axes[1]) : null;

    // Rows of the values at a cell's corners: two along the first axis, and the same two one step along the second.
    private readonly float* corners = arena.Rows<float>(4);

    [MethodImpl(Compile.Loop)]
    public override void Apply(float* weights)
    {
        first.Locate(Inputs);
        second?.Locate(Inputs + Lanes);
        int columns = second?.Count ?? 1;
        float* rows = corners;
        for (int lane = 0; lane < Lanes; lane++)
        {
            float* cell = weights + first.Cells[lane] * columns + (second is null ? 0 : second.Cells[lane]);
            rows[lane] = cell[0];
            rows[Lanes + lane] = cell[columns];
            if (second is null) continue;
            rows[2 * Lanes + lane] = cell[1];
            rows[3 * Lanes + lane] = cell[columns + 1];
        }

        for (int lane = 0; lane < Lanes; lane += TF.Count)
        {
            TF along = first.Fraction(Inputs, lane);
            TF value = Lerp(TF.Load(rows + lane), TF.Load(rows + Lanes + lane), along);
            if (second is not null)
            {
                TF next = Lerp(TF.Load(rows + 2 * Lanes + lane), TF.Load(rows + 3 * Lanes + lane), along);
                value = Lerp(value, next, second.Fraction(Inputs + Lanes, lane));
            }

            TF.Store(value, Output + lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TF Lerp(TF from, TF to, TF fraction) => TF.Fma(fraction, to - from, from);

    private sealed class Axis(Arena arena, double[] grid)
    {
        private readonly float* points = arena.Singles(grid);

        // Rows of the ends of each lane's cell.
        private readonly float* lower = arena.Rows<float>(1);
        private readonly float* upper = arena.Rows<float>(1);

        public int Count { get; } = grid.Length;

        public int* Cells { get; } = arena.Rows<int>(1);

        /// <summary>Bisects in all lanes together and without branches. Whatever the input, NaN too, the cell lies in the grid.</summary>
        [MethodImpl(Compile.Loop)]
        public void Locate(float* inputs)
        {
            int* cells = Cells;
            float* axis = points;
            new Span<int>(cells, Lanes).Clear();
            for (int range = Count - 1; range > 1; range -= range / 2)
            {
                int half = range / 2;
                for (int lane = 0; lane < Lanes; lane++) cells[lane] += half * (axis[cells[lane] + half] <= inputs[lane] ? 1 : 0);
            }

            for (int lane = 0; lane < Lanes; lane++)
            {
                float* ends = axis + cells[lane];
                lower[lane] = ends[0];
                upper[lane] = ends[1];
            }
        }

        /// <summary>How far along its cell each input lies. Two points that single precision cannot tell apart make a step.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TF Fraction(float* inputs, int lane)
        {
            TF from = TF.Load(lower + lane);
            TF to = TF.Load(upper + lane);
            TF input = TF.Load(inputs + lane);
            TF atLeastZero = TF.IfLess(from, input, (input - from) / (to - from), default);
            return TF.IfLess(input, to, atLeastZero, TF.Splat(1));
        }
    }
}
