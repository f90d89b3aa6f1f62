using System.Numerics;
using System.Runtime.CompilerServices;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>Arithmetic on complex numbers that needs only + − × ÷.</summary>
internal static class ComplexArithmetic
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Square(this Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Inverse(this Complex z)
    {
        double scale = 1 / z.Square();
        return new Complex(scale * z.Real, -scale * z.Imaginary);
    }

    /// <summary>The real part of a product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double RealTimes(this Complex a, Complex b) => a.Real * b.Real - a.Imaginary * b.Imaginary;
}
