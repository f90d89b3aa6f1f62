using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Demon.Physics.Kernel.Vectors;

/// <summary>Arm, SSE, or software. The three widths are spelt out because .NET keeps their common interface internal.</summary>
internal readonly unsafe struct Simd128<T>(Vector128<T> value) : ISimd<Simd128<T>, T>
    where T : unmanaged
{
    private readonly Vector128<T> v = value;

    public static int Count => Vector128<T>.Count;

    public static Simd128<T> operator +(Simd128<T> a, Simd128<T> b) => new(a.v + b.v);
    public static Simd128<T> operator -(Simd128<T> a, Simd128<T> b) => new(a.v - b.v);
    public static Simd128<T> operator *(Simd128<T> a, Simd128<T> b) => new(a.v * b.v);
    public static Simd128<T> operator /(Simd128<T> a, Simd128<T> b) => new(a.v / b.v);
    public static Simd128<T> operator ^(Simd128<T> a, Simd128<T> b) => new(a.v ^ b.v);
    public static Simd128<T> operator <<(Simd128<T> a, int bits) => new((a.v.AsInt32() << bits).As<int, T>());
    public static Simd128<T> operator >>(Simd128<T> a, int bits) => new((a.v.AsInt32() >> bits).As<int, T>());
    public static Simd128<T> operator >>>(Simd128<T> a, int bits) => new((a.v.AsInt32() >>> bits).As<int, T>());

    public static Simd128<T> Splat(T value) => new(Vector128.Create(value));
    public static Simd128<T> Load(T* source) => new(Vector128.Load(source));
    public static void Store(Simd128<T> a, T* target) => a.v.Store(target);
    public static Simd128<T> Sqrt(Simd128<T> a) => new(Vector128.Sqrt(a.v));
    public static bool AllLess(Simd128<T> a, Simd128<T> b) => Vector128.LessThanAll(a.v, b.v);
    public static Simd128<T> AddBits(Simd128<T> a, Simd128<T> b) => new((a.v.AsInt32() + b.v.AsInt32()).As<int, T>());
    public static Simd128<T> SubtractBits(Simd128<T> a, Simd128<T> b) => new((a.v.AsInt32() - b.v.AsInt32()).As<int, T>());
    public static Simd128<T> FromBits(Simd128<T> a) => new(Vector128.ConvertToSingle(a.v.AsInt32()).As<float, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128<T> Fma(Simd128<T> a, Simd128<T> b, Simd128<T> c) => typeof(T) == typeof(float)
        ? new(Vector128.FusedMultiplyAdd(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>())
        : new(Vector128.FusedMultiplyAdd(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128<T> RotateLeft(Simd128<T> a, [ConstantExpected] byte bits) => (a << bits) ^ (a >>> (32 - bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128<T> Clamp(Simd128<T> a, Simd128<T> low, Simd128<T> high) =>
        new(Vector128.MinNative(high.v, Vector128.MaxNative(low.v, a.v)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128<T> IfLess(Simd128<T> a, Simd128<T> b, Simd128<T> less, Simd128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), less.v, otherwise.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128<T> Widen(float* source) =>
        new(Vector128.WidenLower(Vector128.CreateScalarUnsafe(*(double*)source).AsSingle()).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Narrow(Simd128<T> lower, Simd128<T> upper, float* target) =>
        Vector128.Narrow(lower.v.AsDouble(), upper.v.AsDouble()).Store(target);
}
