using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Physics.Formulas;

/// <summary>Writes functions as terms that a register can compute, good to a few units in the last place of a single.</summary>
internal static class KernelFunctions
{
    /// <summary>Added to a single, 1.5 × 2²³ rounds it to a whole number and leaves that number in the lowest bits.</summary>
    public const double Rounder = 12582912;

    private const double Ln2 = 0.6931471805599453;
    private const int MantissaBits = 23;
    private const int ExponentBias = 127;
    private const double SmallestNormal = 1.17549435e-38;

    /// <summary>2ⁿ exp(r), with |r| ≤ ln 2 / 2.</summary>
    public static Term Exp(Term a)
    {
        TermGraph graph = a.Graph;
        Term rounder = graph.Number(Rounder + ExponentBias);
        Term shifted = Fma(a, graph.Number(1 / Ln2), rounder);
        Term rest = SubtractMultiple(a, Difference(shifted, rounder), Ln2);
        Term series = Polynomial(rest, 1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040);
        Term value = Product(series, graph.Make(Operation.ShiftLeft, MantissaBits, [shifted]));
        Term large = Algebra.IfLess(graph.Number(88), a, graph.Number(double.PositiveInfinity), value);
        return Algebra.IfLess(a, graph.Number(-87), graph.Number(0), large);
    }

    /// <summary>a = 2ⁿ m with m from √½ to √2, and ln m = 2 artanh((m − 1)/(m + 1)).</summary>
    public static Term Log(Term a)
    {
        TermGraph graph = a.Graph;
        Term one = graph.Number(1);
        Term exponent = graph.Make(Operation.ShiftRight, MantissaBits, [Exactly(Operation.SubtractBits, a, graph.Number(Math.Sqrt(0.5)))]);
        Term mantissa = Exactly(Operation.SubtractBits, a, graph.Make(Operation.ShiftLeft, MantissaBits, [exponent]));
        Term ratio = Exactly(Operation.Divide, Difference(mantissa, one), Sum(mantissa, one));
        Term series = OddPolynomial(ratio, 2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9);
        Term value = Fma(Exactly(Operation.FromBits, exponent), graph.Number(Ln2), series);
        Term small = Algebra.IfLess(a, graph.Number(0), graph.Number(double.NaN), graph.Number(double.NegativeInfinity));
        Term large = Algebra.IfLess(a, graph.Number(double.PositiveInfinity), value, a);
        return Algebra.IfLess(a, graph.Number(SmallestNormal), small, large);
    }

    public static Term Sin(Term a) => ShiftedSine(a, 0);

    public static Term Cos(Term a) => ShiftedSine(a, 0.5);

    /// <summary>1 − 2/(exp(2a) + 1), and near zero, where that cancels, the Taylor series.</summary>
    public static Term Tanh(Term a)
    {
        TermGraph graph = a.Graph;
        Term one = graph.Number(1);
        Term denominator = Sum(Exp(Sum(a, a)), one);
        Term far = Difference(one, Exactly(Operation.Divide, graph.Number(2), denominator));
        Term near = OddPolynomial(a, 1, -1.0 / 3, 2.0 / 15, -17.0 / 315, 62.0 / 2835);
        return Algebra.IfLess(Exactly(Operation.Abs, a), graph.Number(0.3), near, far);
    }

    /// <summary>Changes the sign where the whole number that <see cref="Rounder"/> left in <paramref name="shifted"/> is odd.</summary>
    public static Term NegateIfOdd(Term value, Term shifted) =>
        Exactly(Operation.Xor, value, value.Graph.Make(Operation.ShiftLeft, 31, [shifted]));

    /// <summary>sin(a + shift × π) = ±sin r, with |r| ≤ π/2.</summary>
    private static Term ShiftedSine(Term a, double shift)
    {
        TermGraph graph = a.Graph;
        Term shifted = Sum(Fma(a, graph.Number(1 / Math.PI), graph.Number(shift)), graph.Number(Rounder));
        Term halfTurns = Difference(Difference(shifted, graph.Number(Rounder)), graph.Number(shift));
        Term rest = SubtractMultiple(a, halfTurns, Math.PI);
        Term sine = OddPolynomial(rest, 1, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800);
        return NegateIfOdd(sine, shifted);
    }

    /// <summary>a − n × unit, with the unit as the sum of two singles.</summary>
    private static Term SubtractMultiple(Term a, Term n, double unit) =>
        Fma(n, a.Graph.Number((float)unit - unit), Fma(n, a.Graph.Number(-(float)unit), a));

    private static Term OddPolynomial(Term a, params double[] coefficients) =>
        Product(a, Polynomial(Product(a, a), coefficients));

    private static Term Polynomial(Term a, params double[] coefficients)
    {
        Term sum = a.Graph.Number(coefficients[^1]);
        for (int i = coefficients.Length - 2; i >= 0; i--) sum = Fma(sum, a, a.Graph.Number(coefficients[i]));
        return sum;
    }
}
