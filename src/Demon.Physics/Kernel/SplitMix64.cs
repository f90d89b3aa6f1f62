using System.Runtime.CompilerServices;

namespace Demon.Physics.Kernel;

/// <summary>A small generator, for seeds and for numbers that are drawn one at a time.</summary>
internal static class SplitMix64
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Next(ref ulong state)
    {
        ulong z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NextUniform(ref ulong state) => ((long)(Next(ref state) >> 24) + 0.5) / (1L << 40);
}
