using System.Numerics;
using System.Runtime.CompilerServices;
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
        for (int i = 0; i < Lanes; i += Vector<float>.Count)
        {
            Vector<float> value = Vector.Load(row + i);
            value = Vector.ConditionalSelect(Vector.LessThan(value, low), low, value);
            Vector.ConditionalSelect(Vector.LessThan(high, value), high, value).Store(row + i);
        }
    }

    /// <summary>Makes the second half of the lanes the negative of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Mirror(float* row)
    {
        for (int i = 0; i < Lanes / 2; i += Vector<float>.Count) (-Vector.Load(row + i)).Store(row + Lanes / 2 + i);
    }
}
