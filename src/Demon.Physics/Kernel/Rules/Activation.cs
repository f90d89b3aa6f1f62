using System.Runtime.CompilerServices;
using Demon.Physics.Kernel.Vectors;
using static Demon.Physics.Kernel.Rules.TanhFit;

namespace Demon.Physics.Kernel.Rules;

/// <summary>
/// tanh to within 5e-5 everywhere: the minimax rational x (k + (n₁ s + n₀)/(s² + d₁ s + d₀)) in s = x², on |x| ≤ 5. It is exactly odd.
/// </summary>
internal static class TanhFit
{
    public const float Limit = 5;
    public const float K = 0.051816982f;
    public const float N1 = 6.2670009f;
    public const float N0 = 75.006810f;
    public const float D1 = 34.378565f;
    public const float D0 = 79.121685f;
}

/// <summary><see cref="TanhFit"/> on vectors.</summary>
internal static unsafe class Activation<TF>
    where TF : unmanaged, ISimd<TF, float>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TF Tanh(TF x)
    {
        x = TF.Clamp(x, TF.Splat(-Limit), TF.Splat(Limit));
        TF s = x * x;
        return x * (TF.Fma(s, TF.Splat(N1), TF.Splat(N0)) / TF.Fma(s + TF.Splat(D1), s, TF.Splat(D0)) + TF.Splat(K));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Quad<TF> sums, float* target)
    {
        TF.Store(Tanh(sums.A), target);
        TF.Store(Tanh(sums.B), target + TF.Count);
        TF.Store(Tanh(sums.C), target + 2 * TF.Count);
        TF.Store(Tanh(sums.D), target + 3 * TF.Count);
    }
}
