using Demon.Physics.Kernel.Vectors;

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

/// <summary>
/// <see cref="TanhFit"/> in the units that take the fewest operations: tanh x = OutputScale × (z + z u/((u + B) u + C)), where
/// z = InputScale × x and u = z² + A. The weights on either side of an activation absorb the two scales.
/// </summary>
internal static class Activation
{
    /// <summary>√(K/N₁), which makes the numerator's leading coefficient 1.</summary>
    public const double InputScale = 0.090929789048;

    public const double OutputScale = TanhFit.K / InputScale;

    /// <summary>Every z must be limited to this before it is activated.</summary>
    public const float Limit = (float)(TanhFit.Limit * InputScale);

    private const double Square = InputScale * InputScale;
    private const float A = (float)(Square * TanhFit.N0 / TanhFit.N1);
    private const float B = (float)(Square * TanhFit.D1 - 2.0 * A);
    private const float C = (float)(Square * Square * TanhFit.D0 - ((double)A + B) * A);

    public static Operand Of(VectorCode code, Variable z)
    {
        Variable above = Numerator(code, z);
        return code.Fma(above / Denominator(code, above), z, z);
    }

    /// <summary>Two activations that share one division, at the price of five multiplications.</summary>
    public static (Operand First, Operand Second) OfPair(VectorCode code, Variable first, Variable second)
    {
        Variable firstAbove = Numerator(code, first);
        Variable secondAbove = Numerator(code, second);
        Variable firstBelow = Denominator(code, firstAbove);
        Variable secondBelow = Denominator(code, secondAbove);
        Variable reciprocal = code.Keep(code.Constant(1) / (firstBelow * secondBelow));
        return (
            code.Fma(first * firstAbove * secondBelow, reciprocal, first),
            code.Fma(second * secondAbove * firstBelow, reciprocal, second));
    }

    private static Variable Numerator(VectorCode code, Variable z) => code.Keep(code.Fma(z, z, code.Constant(A)));

    private static Variable Denominator(VectorCode code, Variable u) => code.Keep(code.Fma(u + code.Constant(B), u, code.Constant(C)));
}
