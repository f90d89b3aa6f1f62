using System.Runtime.CompilerServices;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Kernel;

/// <summary>Stands for <see cref="Gaussians{TF}.Fill"/> at any width.</summary>
internal unsafe delegate void GaussianFiller(float* rows, int pairs, float m11, float m21, float m22);

/// <summary>
/// Standard normal numbers for every lane: xoshiro128++ (Blackman and Vigna, 2021) and the Box–Muller transform, with minimax polynomials
/// for the logarithm, sine and cosine that are good to 1e-6. The tails reach 6.5 standard deviations.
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
            ((ulong*)state)[i] = SplitMix64.Next(ref key);
        }
    }

    /// <summary>Fills pairs of rows: from normal a and b, the first gets m11 a, and the second m21 a + m22 b.</summary>
    [MethodImpl(Compile.Loop)]
    public void Fill(float* rows, int pairs, float m11 = 1, float m21 = 0, float m22 = 1)
    {
        if (pairs == 0) return;
        bool isPlain = m11 == 1 && m21 == 0 && m22 == 1;
        (TF firstFromA, TF secondFromA, TF secondFromB) = (TF.Splat(m11), TF.Splat(m21), TF.Splat(m22));
        for (int lane = 0; lane < Lanes; lane += TF.Count)
        {
            float* own = state + lane;
            TF s0 = TF.Load(own);
            TF s1 = TF.Load(own + Lanes);
            TF s2 = TF.Load(own + 2 * Lanes);
            TF s3 = TF.Load(own + 3 * Lanes);

            // Each turn begins the next pair and finishes this one. The two use different parts of the processor, and neither waits.
            TF nextRadius = SignedRadius(Next(ref s0, ref s1, ref s2, ref s3));
            float* last = rows + lane + 2 * (pairs - 1) * Lanes;
            for (float* p = rows + lane; p <= last; p += 2 * Lanes)
            {
                // The radius has a sign, so half a turn of angles covers the plane.
                TF radius = nextRadius;
                TF angle = TF.FromBits(Next(ref s0, ref s1, ref s2, ref s3)) * TF.Splat((float)(Math.PI / (1L << 32)));
                if (p < last) nextRadius = SignedRadius(Next(ref s0, ref s1, ref s2, ref s3));
                TF s = angle * angle;
                TF a = radius * Cosine(s);
                TF b = radius * angle * SineOverAngle(s);
                if (!isPlain)
                {
                    b = TF.Fma(secondFromA, a, secondFromB * b);
                    a = firstFromA * a;
                }

                TF.Store(a, p);
                TF.Store(b, p + Lanes);
            }

            TF.Store(s0, own);
            TF.Store(s1, own + Lanes);
            TF.Store(s2, own + 2 * Lanes);
            TF.Store(s3, own + 3 * Lanes);
        }
    }

    /// <summary>±√(−2 ln u): the upper 31 bits make u in (0, 1], and the last gives the sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TF SignedRadius(TF bits)
    {
        // u = 2^e m with m in [√½, √2). Both u and m are held in units of 2⁻³¹.
        const float One = 1L << 31;
        TF u = TF.FromBits(bits >>> 1) + TF.Splat(0.5f);
        TF e = TF.SubtractBits(u, TF.Splat(0.70710677f * One)) >> 23;
        TF m = TF.SubtractBits(u, e << 23);

        // −2 ln m = f P(f), where f = m − 1.
        TF f = TF.Fma(m, TF.Splat(1 / One), TF.Splat(-1));
        TF high = TF.Fma(TF.Fma(TF.Splat(-0.24422327f), f, TF.Splat(0.37566462f)), f, TF.Splat(-0.40909721f));
        TF middle = TF.Fma(high, f, TF.Splat(0.49793494f));
        TF p = TF.Fma(TF.Fma(TF.Fma(middle, f, TF.Splat(-0.66632043f)), f, TF.Splat(1.000028f)), f, TF.Splat(-2.0000018f));
        return TF.Sqrt(TF.Fma(f, p, TF.FromBits(e) * TF.Splat(-1.3862944f))) ^ (bits << 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TF Cosine(TF s)
    {
        TF high = TF.Fma(TF.Fma(TF.Splat(2.3194286e-05f), s, TF.Splat(-0.0013855923f)), s, TF.Splat(0.041663989f));
        return TF.Fma(TF.Fma(high, s, TF.Splat(-0.49999932f)), s, TF.Splat(1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TF SineOverAngle(TF s)
    {
        TF high = TF.Fma(TF.Fma(TF.Splat(-0.00018492069f), s, TF.Splat(0.0083123627f)), s, TF.Splat(-0.16665681f));
        return TF.Fma(high, s, TF.Splat(1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TF Next(ref TF s0, ref TF s1, ref TF s2, ref TF s3)
    {
        TF bits = TF.AddBits(TF.RotateLeft(TF.AddBits(s0, s3), 7), s0);
        TF shifted = s1 << 9;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = TF.RotateLeft(s3, 11);
        return bits;
    }
}
