using System.Runtime.CompilerServices;

namespace Demon.Physics.Kernel.Vectors;

/// <summary>Four registers of neighbouring lanes: independent work that hides the latency of each operation.</summary>
internal unsafe struct Quad<TF>
    where TF : unmanaged, ISimd<TF, float>
{
    public TF A, B, C, D;

    public static int Count => 4 * TF.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<TF> Splat(float value)
    {
        TF all = TF.Splat(value);
        return new() { A = all, B = all, C = all, D = all };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<TF> Load(float* source) => new()
    {
        A = TF.Load(source),
        B = TF.Load(source + TF.Count),
        C = TF.Load(source + 2 * TF.Count),
        D = TF.Load(source + 3 * TF.Count),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(float* target)
    {
        TF.Store(A, target);
        TF.Store(B, target + TF.Count);
        TF.Store(C, target + 2 * TF.Count);
        TF.Store(D, target + 3 * TF.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Quad<TF> a, Quad<TF> b)
    {
        A = TF.Fma(a.A, b.A, A);
        B = TF.Fma(a.B, b.B, B);
        C = TF.Fma(a.C, b.C, C);
        D = TF.Fma(a.D, b.D, D);
    }

    /// <summary>Adds rows, each times its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRows(float* weights, nint count, float* rows, nint stride)
    {
        for (float* end = weights + count; weights < end; weights++, rows += stride) AddProduct(Splat(*weights), Load(rows));
    }
}
