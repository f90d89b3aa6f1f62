using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Demon.Physics.Kernel.Vectors;

/// <summary>AVX-512. The three widths are spelt out because .NET keeps their common interface internal.</summary>
internal readonly unsafe struct Simd512<T>(Vector512<T> value) : ISimd<Simd512<T>, T>
    where T : unmanaged
{
    private readonly Vector512<T> v = value;

    public static int Count => Vector512<T>.Count;

    public static Simd512<T> operator +(Simd512<T> a, Simd512<T> b) => new(a.v + b.v);
    public static Simd512<T> operator -(Simd512<T> a, Simd512<T> b) => new(a.v - b.v);
    public static Simd512<T> operator *(Simd512<T> a, Simd512<T> b) => new(a.v * b.v);
    public static Simd512<T> operator /(Simd512<T> a, Simd512<T> b) => new(a.v / b.v);
    public static Simd512<T> operator ^(Simd512<T> a, Simd512<T> b) => new(a.v ^ b.v);
    public static Simd512<T> operator <<(Simd512<T> a, int bits) => new((a.v.AsInt32() << bits).As<int, T>());
    public static Simd512<T> operator >>(Simd512<T> a, int bits) => new((a.v.AsInt32() >> bits).As<int, T>());
    public static Simd512<T> operator >>>(Simd512<T> a, int bits) => new((a.v.AsInt32() >>> bits).As<int, T>());

    public static Simd512<T> Splat(T value) => new(Vector512.Create(value));
    public static Simd512<T> Load(T* source) => new(Vector512.Load(source));
    public static void Store(Simd512<T> a, T* target) => a.v.Store(target);
    public static Simd512<T> Sqrt(Simd512<T> a) => new(Vector512.Sqrt(a.v));
    public static bool AllLess(Simd512<T> a, Simd512<T> b) => Vector512.LessThanAll(a.v, b.v);
    public static Simd512<T> AddBits(Simd512<T> a, Simd512<T> b) => new((a.v.AsInt32() + b.v.AsInt32()).As<int, T>());
    public static Simd512<T> SubtractBits(Simd512<T> a, Simd512<T> b) => new((a.v.AsInt32() - b.v.AsInt32()).As<int, T>());
    public static Simd512<T> FromBits(Simd512<T> a) => new(Vector512.ConvertToSingle(a.v.AsInt32()).As<float, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512<T> Fma(Simd512<T> a, Simd512<T> b, Simd512<T> c) => typeof(T) == typeof(float)
        ? new(Vector512.FusedMultiplyAdd(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>())
        : new(Vector512.FusedMultiplyAdd(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512<T> RotateLeft(Simd512<T> a, [ConstantExpected] byte bits) => Avx512F.IsSupported
        ? new(Avx512F.RotateLeft(a.v.AsUInt32(), bits).As<uint, T>())
        : (a << bits) ^ (a >>> (32 - bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512<T> Clamp(Simd512<T> a, Simd512<T> low, Simd512<T> high) =>
        new(Vector512.MinNative(high.v, Vector512.MaxNative(low.v, a.v)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512<T> IfLess(Simd512<T> a, Simd512<T> b, Simd512<T> less, Simd512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), less.v, otherwise.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512<T> Widen(float* source) => Avx512F.IsSupported
        ? new(Avx512F.ConvertToVector512Double(Vector256.Load(source)).As<double, T>())
        : new(Vector512.WidenLower(Vector256.Load(source).ToVector512Unsafe()).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Narrow(Simd512<T> lower, Simd512<T> upper, float* target) =>
        Vector512.Narrow(lower.v.AsDouble(), upper.v.AsDouble()).Store(target);
}
