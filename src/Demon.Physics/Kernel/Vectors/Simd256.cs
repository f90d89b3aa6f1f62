using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Demon.Physics.Kernel.Vectors;

/// <summary>AVX2. The three widths are spelt out because .NET keeps their common interface internal.</summary>
internal readonly unsafe struct Simd256<T>(Vector256<T> value) : ISimd<Simd256<T>, T>
    where T : unmanaged
{
    private readonly Vector256<T> v = value;

    public static int Count => Vector256<T>.Count;

    public static Simd256<T> operator +(Simd256<T> a, Simd256<T> b) => new(a.v + b.v);
    public static Simd256<T> operator -(Simd256<T> a, Simd256<T> b) => new(a.v - b.v);
    public static Simd256<T> operator *(Simd256<T> a, Simd256<T> b) => new(a.v * b.v);
    public static Simd256<T> operator /(Simd256<T> a, Simd256<T> b) => new(a.v / b.v);
    public static Simd256<T> operator ^(Simd256<T> a, Simd256<T> b) => new(a.v ^ b.v);
    public static Simd256<T> operator <<(Simd256<T> a, int bits) => new((a.v.AsInt32() << bits).As<int, T>());
    public static Simd256<T> operator >>(Simd256<T> a, int bits) => new((a.v.AsInt32() >> bits).As<int, T>());
    public static Simd256<T> operator >>>(Simd256<T> a, int bits) => new((a.v.AsInt32() >>> bits).As<int, T>());

    public static Simd256<T> Splat(T value) => new(Vector256.Create(value));
    public static Simd256<T> Load(T* source) => new(Vector256.Load(source));
    public static void Store(Simd256<T> a, T* target) => a.v.Store(target);
    public static Simd256<T> Sqrt(Simd256<T> a) => new(Vector256.Sqrt(a.v));
    public static bool AllLess(Simd256<T> a, Simd256<T> b) => Vector256.LessThanAll(a.v, b.v);
    public static Simd256<T> AddBits(Simd256<T> a, Simd256<T> b) => new((a.v.AsInt32() + b.v.AsInt32()).As<int, T>());
    public static Simd256<T> SubtractBits(Simd256<T> a, Simd256<T> b) => new((a.v.AsInt32() - b.v.AsInt32()).As<int, T>());
    public static Simd256<T> FromBits(Simd256<T> a) => new(Vector256.ConvertToSingle(a.v.AsInt32()).As<float, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256<T> Fma(Simd256<T> a, Simd256<T> b, Simd256<T> c) => typeof(T) == typeof(float)
        ? new(Vector256.FusedMultiplyAdd(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>())
        : new(Vector256.FusedMultiplyAdd(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256<T> RotateLeft(Simd256<T> a, [ConstantExpected] byte bits) => (a << bits) ^ (a >>> (32 - bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256<T> Clamp(Simd256<T> a, Simd256<T> low, Simd256<T> high) =>
        new(Vector256.MinNative(high.v, Vector256.MaxNative(low.v, a.v)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256<T> IfLess(Simd256<T> a, Simd256<T> b, Simd256<T> less, Simd256<T> otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.v, b.v), less.v, otherwise.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256<T> Widen(float* source) => Avx.IsSupported
        ? new(Avx.ConvertToVector256Double(Vector128.Load(source)).As<double, T>())
        : new(Vector256.WidenLower(Vector128.Load(source).ToVector256Unsafe()).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Narrow(Simd256<T> lower, Simd256<T> upper, float* target) =>
        Vector256.Narrow(lower.v.AsDouble(), upper.v.AsDouble()).Store(target);
}
