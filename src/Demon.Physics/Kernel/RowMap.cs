using System.Numerics;
using System.Runtime.CompilerServices;
using Demon.Physics.Harmonic.Theory;

namespace Demon.Physics.Kernel;

/// <summary>
/// A matrix that acts on rows of lanes, in doubles. It skips its zeros and rounds each term, so every width of register gives the same
/// bits. Its memory is an arena's.
/// </summary>
internal readonly unsafe struct RowMap
{
    private const int Lanes = Ensemble.Lanes;

    private readonly int rows;
    private readonly Term* terms;

    // For each row, how many terms there are up to its end.
    private readonly int* ends;

    public RowMap(Arena arena, Matrix matrix)
    {
        rows = matrix.Rows;
        terms = arena.Take<Term>(matrix.Entries.Count(entry => entry != 0));
        ends = arena.Take<int>(rows);
        int count = 0;
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < matrix.Columns; column++)
            {
                if (matrix[row, column] != 0) terms[count++] = new Term(matrix[row, column], column * Lanes);
            }

            ends[row] = count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Widen(float* singles, double* doubles, int count)
    {
        for (int i = 0; i < count; i += Vector<float>.Count)
        {
            Vector.Widen(Vector.Load(singles + i), out Vector<double> lower, out Vector<double> upper);
            lower.Store(doubles + i);
            upper.Store(doubles + i + Vector<double>.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Narrow(double* doubles, float* singles, int count)
    {
        for (int i = 0; i < count; i += Vector<float>.Count)
            Vector.Narrow(Vector.Load(doubles + i), Vector.Load(doubles + i + Vector<double>.Count)).Store(singles + i);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(double* from, double* to, int count)
    {
        for (int i = 0; i < count; i += Vector<double>.Count) Vector.Load(from + i).Store(to + i);
    }

    /// <summary>Writes the matrix times the rows of the source, plus any rows that are given to add. The target must lie apart.</summary>
    [MethodImpl(Compile.Loop)]
    public void Apply(double* source, double* target, double* added = null)
    {
        int width = Vector<double>.Count;
        Term* first = terms;
        for (int row = 0; row < rows; row++)
        {
            Term* end = terms + ends[row];

            // Four registers of lanes go side by side, to hide the latency of each operation.
            for (int lane = 0; lane < Lanes; lane += 4 * width)
            {
                Vector<double> a = default, b = default, c = default, d = default;
                if (added is not null)
                {
                    double* start = added + row * Lanes + lane;
                    a = Vector.Load(start);
                    b = Vector.Load(start + width);
                    c = Vector.Load(start + 2 * width);
                    d = Vector.Load(start + 3 * width);
                }

                for (Term* term = first; term < end; term++)
                {
                    var factor = new Vector<double>(term->Factor);
                    double* from = source + term->Offset + lane;
                    a += factor * Vector.Load(from);
                    b += factor * Vector.Load(from + width);
                    c += factor * Vector.Load(from + 2 * width);
                    d += factor * Vector.Load(from + 3 * width);
                }

                double* to = target + row * Lanes + lane;
                a.Store(to);
                b.Store(to + width);
                c.Store(to + 2 * width);
                d.Store(to + 3 * width);
            }

            first = end;
        }
    }

    private readonly record struct Term(double Factor, int Offset);
}
