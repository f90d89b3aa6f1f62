using System.Runtime.CompilerServices;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

/// <summary>Each lane finds and fetches its own cell, since not every processor can gather; the interpolation is on vectors.</summary>
internal sealed unsafe class TableRule<TF> : Rule
    where TF : unmanaged, ISimd<TF, float>
{
    private readonly Axis first;
    private readonly Axis? second;

    // Rows of the values at a cell's corners.
    private readonly float* corners;

    public TableRule(Arena arena, TableShape shape)
        : base(arena, shape)
    {
        first = new Axis(arena, shape.Axes[0]);
        second = shape.Axes.Count > 1 ? new Axis(arena, shape.Axes[1]) : null;
        corners = arena.Rows<float>(4);
    }

    [MethodImpl(Compile.Loop)]
    public override void Apply(float* weights)
    {
        first.Locate(Inputs);
        second?.Locate(Inputs + Lanes);
        int columns = second?.Count ?? 1;
        for (int lane = 0; lane < Lanes; lane++)
        {
            float* cell = weights + first.Cells[lane] * columns + (second is null ? 0 : second.Cells[lane]);
            (corners[lane], corners[Lanes + lane]) = (cell[0], cell[columns]);
            if (second is not null) (corners[2 * Lanes + lane], corners[3 * Lanes + lane]) = (cell[1], cell[columns + 1]);
        }

        for (int lane = 0; lane < Lanes; lane += TF.Count)
        {
            TF along = first.Fraction(Inputs, lane), value = Lerp(TF.Load(corners + lane), TF.Load(corners + Lanes + lane), along);
            if (second is not null)
            {
                TF next = Lerp(TF.Load(corners + 2 * Lanes + lane), TF.Load(corners + 3 * Lanes + lane), along);
                value = Lerp(value, next, second.Fraction(Inputs + Lanes, lane));
            }

            TF.Store(value, Output + lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TF Lerp(TF from, TF to, TF fraction) => TF.Fma(fraction, to - from, from);

    private sealed class Axis(Arena arena, double[] grid)
    {
        private readonly float* points = arena.Singles(grid), lower = arena.Rows<float>(1), upper = arena.Rows<float>(1);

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

            for (int lane = 0; lane < Lanes; lane++) (lower[lane], upper[lane]) = (axis[cells[lane]], axis[cells[lane] + 1]);
        }

        /// <summary>How far along its cell each input lies. Two points that single precision cannot tell apart make a step.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TF Fraction(float* inputs, int lane)
        {
            TF from = TF.Load(lower + lane), to = TF.Load(upper + lane), input = TF.Load(inputs + lane);
            return TF.IfLess(input, to, TF.IfLess(from, input, (input - from) / (to - from), default), TF.Splat(1));
        }
    }
}
