using System.Diagnostics.CodeAnalysis;

namespace Demon.Physics.Kernel.Vectors;

/// <summary>
/// A vector register of <typeparamref name="T"/>, one trajectory to an element. Every operation is exact or correctly rounded and none
/// mixes elements, so the width of the register cannot show in a result.
/// </summary>
internal unsafe interface ISimd<TSelf, T>
    where TSelf : unmanaged, ISimd<TSelf, T>
    where T : unmanaged
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf operator ^(TSelf a, TSelf b);

    /// <summary>Shifts the bits of 32-bit elements.</summary>
    static abstract TSelf operator <<(TSelf a, int bits);

    /// <summary>Shifts the bits of 32-bit elements, keeping the sign.</summary>
    static abstract TSelf operator >>(TSelf a, int bits);

    /// <summary>Shifts the bits of 32-bit elements, filling with zeros.</summary>
    static abstract TSelf operator >>>(TSelf a, int bits);

    static abstract TSelf Splat(T value);

    static abstract TSelf Load(T* source);

    static abstract void Store(TSelf a, T* target);

    /// <summary>a × b + c, rounded once.</summary>
    static abstract TSelf Fma(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Sqrt(TSelf a);

    /// <summary>Limits a to the range from low to high. NaN stays NaN.</summary>
    static abstract TSelf Clamp(TSelf a, TSelf low, TSelf high);

    /// <summary>a &lt; b ? less : otherwise.</summary>
    static abstract TSelf IfLess(TSelf a, TSelf b, TSelf less, TSelf otherwise);

    static abstract bool AllLess(TSelf a, TSelf b);

    /// <summary>Adds the bits of singles as 32-bit integers.</summary>
    static abstract TSelf AddBits(TSelf a, TSelf b);

    static abstract TSelf SubtractBits(TSelf a, TSelf b);

    /// <summary>Rotates the bits of 32-bit elements.</summary>
    static abstract TSelf RotateLeft(TSelf a, [ConstantExpected] byte bits);

    /// <summary>The singles nearest to the bits read as signed integers.</summary>
    static abstract TSelf FromBits(TSelf a);

    /// <summary>Loads <see cref="Count"/> singles as doubles.</summary>
    static abstract TSelf Widen(float* source);

    /// <summary>Stores two registers of doubles as one of singles.</summary>
    static abstract void Narrow(TSelf lower, TSelf upper, float* target);
}
