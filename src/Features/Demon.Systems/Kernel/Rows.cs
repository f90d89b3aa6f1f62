using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Demon.Physics.Kernel;

namespace Demon.Systems.Kernel;

/// <summary>Computes with rows of one single for each lane. None mixes lanes, so the width of the registers cannot show.</summary>
internal static unsafe class Rows
{
    private const int Lanes = Ensemble.Lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(float* source, float* target) => Unsafe.CopyBlock(target, source, Lanes * sizeof(float));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fill(float* row, double value)
    {
        var all = new Vector<float>((float)value);
        for (int i = 0; i < Lanes; i += Vector<float>.Count) all.Store(row + i);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(float* source, double factor, float* target)
    {
        var all = new Vector<float>((float)factor);
        for (int i = 0; i < Lanes; i += Vector<float>.Count) (all * Vector.Load(source + i)).Store(target + i);
    }

    /// <summary>sum += factor × row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(float* sum, double factor, float* row)
    {
        var all = new Vector<float>((float)factor);
        for (int i = 0; i < Lanes; i += Vector<float>.Count)
        {
            Vector.FusedMultiplyAdd(all, Vector.Load(row + i), Vector.Load(sum + i)).Store(sum + i);
        }
    }

    /// <summary>sum += factor × first × second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(float* sum, double factor, float* first, float* second)
    {
        var all = new Vector<float>((float)factor);
        for (int i = 0; i < Lanes; i += Vector<float>.Count)
        {
            Vector.FusedMultiplyAdd(all * Vector.Load(first + i), Vector.Load(second + i), Vector.Load(sum + i)).Store(sum + i);
        }
    }

    /// <summary>NaN stays NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Limit(float* row, double min, double max)
    {
        var low = new Vector<float>((float)min);
        var high = new Vector<float>((float)max);
        for (int i = 0; i < Lanes; i += Vector<float>.Count) Within(Vector.Load(row + i), low, high).Store(row + i);
    }

    /// <summary>Keeps each lane within a distance of the same lane of another row. NaN stays NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LimitAround(float* row, float* centres, double distance)
    {
        var reach = new Vector<float>((float)distance);
        for (int i = 0; i < Lanes; i += Vector<float>.Count)
            Within(Vector.Load(row + i), Vector.Load(centres + i) - reach, Vector.Load(centres + i) + reach).Store(row + i);
    }

    /// <summary>Writes one value into each of consecutive rows, in one lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter(double[] values, float* rows, int lane)
    {
        for (int row = 0; row < values.Length; row++) rows[row * Lanes + lane] = (float)values[row];
    }

    /// <summary>Adds a row to as many doubles, and clears it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void MoveTo(Span<float> row, Span<double> sums)
    {
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(sums[..Lanes]);
        Span<Vector<float>> narrow = MemoryMarshal.Cast<float, Vector<float>>(row);
        for (int i = 0; i < narrow.Length; i++)
        {
            wide[2 * i] += Vector.WidenLower(narrow[i]);
            wide[2 * i + 1] += Vector.WidenUpper(narrow[i]);
            narrow[i] = Vector<float>.Zero;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Widen(float* row, double* target)
    {
        for (int i = 0; i < Lanes; i += Vector<float>.Count)
        {
            Vector.WidenLower(Vector.Load(row + i)).Store(target + i);
            Vector.WidenUpper(Vector.Load(row + i)).Store(target + i + Vector<double>.Count);
        }
    }

    /// <summary>Fills a row with half a row, followed by its negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Mirror(float* half, float* row)
    {
        for (int i = 0; i < Lanes / 2; i += Vector<float>.Count)
        {
            Vector<float> values = Vector.Load(half + i);
            values.Store(row + i);
            (-values).Store(row + Lanes / 2 + i);
        }
    }

    /// <summary>Adds a drift to each of so many rows, and then each of them to a sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Shift(float* rows, int count, float* drift, float* sum)
    {
        for (int i = 0; i < Lanes; i += Vector<float>.Count)
        {
            Vector<float> shift = Vector.Load(drift + i);
            Vector<float> total = Vector.Load(sum + i);
            for (float* place = rows + i; place < rows + count * Lanes; place += Lanes)
            {
                Vector<float> shifted = Vector.Load(place) + shift;
                shifted.Store(place);
                total += shifted;
            }

            total.Store(sum + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Within(Vector<float> value, Vector<float> low, Vector<float> high)
    {
        value = Vector.ConditionalSelect(Vector.LessThan(value, low), low, value);
        return Vector.ConditionalSelect(Vector.LessThan(high, value), high, value);
    }
}
