using System.Runtime.CompilerServices;

namespace Demon.Trap.Exports.Hardware;

/// <summary>
/// A section in integers, in direct form I. With F fractional bits in A1 and A2, its output is
/// y = (((B0 x + B1 x₁ + B2 x₂) · 2^Left >> Right) − A1 y₁ − A2 y₂ + 2^(F − 1)) >> F. At most one of the shifts is not 0.
/// </summary>
internal readonly record struct FixedSection(long B0, long B1, long B2, long A1, long A2, int Left, int Right)
{
    /// <summary>It remembers x₁, x₂, y₁ and y₂, in that order.</summary>
    public const int Memory = 4;

    public bool BlocksOffset => B0 + B1 + B2 == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Step(long x, Span<long> memory, int fractionBits)
    {
        long forward = (B0 * x + B1 * memory[0] + B2 * memory[1]) << Left >> Right;
        long y = (forward - A1 * memory[2] - A2 * memory[3] + (1L << (fractionBits - 1))) >> fractionBits;
        (memory[0], memory[1], memory[2], memory[3]) = (x, memory[0], y, memory[2]);
        return y;
    }
}
