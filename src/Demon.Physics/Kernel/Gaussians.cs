using System.Runtime.CompilerServices;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Kernel;

/// <summary>
/// Standard normal numbers for every lane: xoshiro128++ (Blackman and Vigna, 2021) and the Box–Muller transform, with series for the
/// logarithm, sine and cosine that are good to 1e-6. The tails reach 6.5 standard deviations.
/// </summary>
internal sealed unsafe class Gaussians<TF>
    where TF : unmanaged, ISimd<TF, float>
{
    private const int Lanes = Ensemble.Lanes;
    private readonly float* state;

    public Gaussians(Arena arena, ulong key)
    {
        state = arena.Rows<float>(4);
        for (int i = 0; i < 2 * Lanes; i++)
        {
            // SplitMix64, as the generator's authors advise for seeding it.
            ulong z = key += 0x9E3779B97F4A7C15;
            z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
            z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
            ((ulong*)state)[i] = z ^ (z >> 31);
        }
    }

    /// <summary>Fills pairs of rows: from normal a and b, the first gets m11 a, and the second m21 a + m22 b.</summary>
    [MethodImpl(Compile.Loop)]
    public void Fill(float* rows, int pairs, float m11 = 1, float m21 = 0, float m22 = 1)
    {
        // Separate passes keep each chain of dependent operations short, so that the processor overlaps many.
        FillBits(rows, 2 * pairs);
        for (float* pair = rows; pair < rows + 2 * pairs * Lanes; pair += 2 * Lanes)
        {
            for (float* p = pair; p < pair + Lanes; p += TF.Count) TF.Store(SignedRadius(TF.Load(p)), p);
        }

        for (float* pair = rows; pair < rows + 2 * pairs * Lanes; pair += 2 * Lanes)
        {
            for (float* p = pair; p < pair + Lanes; p += TF.Count)
            {
                // The radius has a sign, so half a turn of angles covers the plane.
                TF radius = TF.Load(p);
                TF angle = TF.FromBits(TF.Load(p + Lanes)) * TF.Splat((float)(Math.PI / (1L << 32)));
                TF s = angle * angle;
                TF a = radius * Cosine(s);
                TF b = radius * angle * SineOverAngle(s);
                TF.Store(TF.Splat(m11) * a, p);
                TF.Store(TF.Fma(TF.Splat(m21), a, TF.Splat(m22) * b), p + Lanes);
            }
        }
    }

    /// <summary>±√(−2 ln u): the upper 31 bits make u in (0, 1], and the last gives the sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TF SignedRadius(TF bits)
    {
        // 2³¹ u = 2^e m with m in [√½, √2), and ln m = 2 artanh r.
        TF u = TF.FromBits(bits >>> 1) + TF.Splat(0.5f);
        TF e = TF.SubtractBits(u, TF.Splat(0.70710677f)) >> 23;
        TF m = TF.SubtractBits(u, e << 23);
        TF r = (m - TF.Splat(1)) / (m + TF.Splat(1));
        TF s = r * r;
        TF series = TF.Fma(TF.Fma(TF.Fma(TF.Splat(-4f / 7), s, TF.Splat(-4f / 5)), s, TF.Splat(-4f / 3)), s, TF.Splat(-4));
        return TF.Sqrt(TF.Fma(r, series, (TF.Splat(31) - TF.FromBits(e)) * TF.Splat(1.3862944f))) ^ (bits << 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TF Cosine(TF s)
    {
        TF high = TF.Fma(TF.Fma(TF.Splat(-1f / 3628800), s, TF.Splat(1f / 40320)), s, TF.Splat(-1f / 720));
        return TF.Fma(TF.Fma(TF.Fma(high, s, TF.Splat(1f / 24)), s, TF.Splat(-0.5f)), s, TF.Splat(1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TF SineOverAngle(TF s)
    {
        TF high = TF.Fma(TF.Fma(TF.Splat(-1f / 39916800), s, TF.Splat(1f / 362880)), s, TF.Splat(-1f / 5040));
        return TF.Fma(TF.Fma(TF.Fma(high, s, TF.Splat(1f / 120)), s, TF.Splat(-1f / 6)), s, TF.Splat(1));
    }

    [MethodImpl(Compile.Loop)]
    private void FillBits(float* rows, int count)
    {
        for (int lane = 0; lane < Lanes; lane += TF.Count)
        {
            float* own = state + lane;
            TF s0 = TF.Load(own);
            TF s1 = TF.Load(own + Lanes);
            TF s2 = TF.Load(own + 2 * Lanes);
            TF s3 = TF.Load(own + 3 * Lanes);
            for (float* p = rows + lane; p < rows + count * Lanes; p += Lanes)
            {
                TF sum = TF.AddBits(s0, s3);
                TF shifted = s1 << 9;
                TF.Store(TF.AddBits((sum << 7) ^ (sum >>> 25), s0), p);
                s2 ^= s0;
                s3 ^= s1;
                s1 ^= s2;
                s0 ^= s3;
                s2 ^= shifted;
                s3 = (s3 << 11) ^ (s3 >>> 21);
            }

            TF.Store(s0, own);
            TF.Store(s1, own + Lanes);
            TF.Store(s2, own + 2 * Lanes);
            TF.Store(s3, own + 3 * Lanes);
        }
    }
}
