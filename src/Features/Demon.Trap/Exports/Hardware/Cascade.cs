using System.Numerics;
using static Demon.Trap.Exports.Hardware.PolynomialRoots;

namespace Demon.Trap.Exports.Hardware;

/// <summary>Factors a filter into second-order sections, whose coefficients bear rounding far better than those of the whole.</summary>
internal static class Cascade
{
    public const int MaxOrder = 128;

    /// <summary>Both polynomials are in z⁻¹, and the denominator starts with 1.</summary>
    public static Biquad[] Of(IReadOnlyList<double> numerator, IReadOnlyList<double> denominator)
    {
        int order = Math.Max(numerator.Count, denominator.Count) - 1;
        if (order > MaxOrder)
            throw new BadInputException($"The filter has the order {order}, and sections are made up to {MaxOrder}. Use --format c.");

        (double gain, List<Complex> zeros) = ZerosOf(numerator, denominator.Sum());
        List<Complex> poles = RootsOf([.. denominator]);
        RequireDigits(denominator, poles);
        return Of(gain, zeros, poles);
    }

    /// <summary>A delay is a zero at infinity.</summary>
    public static IEnumerable<Complex> Delays(int count) => Enumerable.Repeat<Complex>(double.PositiveInfinity, count);

    /// <summary>
    /// Each pair of poles takes the zeros nearest to it, which keeps the gain of every section moderate. The sections that block an
    /// offset come first, so that the others never see it, and the sharpest resonance comes last. The first section holds the gain.
    /// </summary>
    public static Biquad[] Of(double gain, List<Complex> zeros, List<Complex> poles)
    {
        List<Complex[]> zeroPairs = Paired(zeros);
        List<Complex[]> polePairs = Paired(poles);
        int count = Math.Max(1, Math.Max(zeroPairs.Count, polePairs.Count));
        while (zeroPairs.Count < count) zeroPairs.Add([0, 0]);
        while (polePairs.Count < count) polePairs.Add([0, 0]);

        List<Biquad> sections = [];
        foreach (Complex[] own in polePairs.OrderByDescending(pair => SquaredSize(pair[0])))
        {
            Complex[] nearest = zeroPairs.MinBy(pair => pair.Min(zero => SquaredSize(zero - own[0])))!;
            zeroPairs.Remove(nearest);
            (double[] b, double[] a) = (Expanded(nearest), Expanded(own));
            sections.Add(new Biquad(b[0], b[1], b[2], a[1], a[2], BlocksOffset: nearest.Contains(Complex.One)));
        }

        return
        [
            .. sections.OrderBy(section => (!section.BlocksOffset, section.PoleRadius))
                .Select((section, index) => section.Times(index == 0 ? gain : 1)),
        ];
    }

    /// <summary>Near a cluster of poles the denominator is a small difference of large terms, and may be lost in their rounding.</summary>
    private static void RequireDigits(IReadOnlyList<double> denominator, List<Complex> poles)
    {
        const double LeastShare = 1e-12;
        double SizeNear(Complex pole)
        {
            Complex onCircle = pole / Math.Sqrt(SquaredSize(pole));
            return Math.Sqrt(poles.Aggregate(1.0, (product, other) => product * SquaredSize(onCircle - other)));
        }

        if (poles.Count <= 2 || poles.Where(pole => pole != 0).Min(SizeNear) >= LeastShare * denominator.Sum(Math.Abs)) return;
        throw new BadInputException(
            "The filter's poles lie too close together to be told apart. " +
            "Use a longer feedback.interval, a [tolerance] section, or --format c.");
    }

    /// <summary>Zeros at 1 are divided out first, so that they are exact.</summary>
    private static (double Gain, List<Complex> Zeros) ZerosOf(IReadOnlyList<double> numerator, double denominatorAtOne)
    {
        const double Negligible = 1e-15;
        double size = numerator.Sum(Math.Abs);
        List<double> terms = [.. numerator.SkipWhile(term => Math.Abs(term) <= Negligible * size)];
        if (terms is []) return (0, []);

        List<Complex> zeros = [.. Delays(numerator.Count - terms.Count)];
        double rounding = Math.Max(1e-14 * size, 1e-10 * Math.Min(size, Math.Abs(denominatorAtOne)));
        while (terms.Count > 1 && Math.Abs(terms.Sum()) <= rounding)
        {
            for (int i = 1; i < terms.Count; i++) terms[i] += terms[i - 1];
            terms.RemoveAt(terms.Count - 1);
            zeros.Add(Complex.One);
        }

        return (terms[0], [.. zeros, .. RootsOf(terms)]);
    }

    /// <summary>The values of z, other than 0, at which a polynomial in z⁻¹ vanishes.</summary>
    private static List<Complex> RootsOf(List<double> terms)
    {
        const double Negligible = 1e-17;
        double size = terms.Sum(Math.Abs);
        return PolynomialRoots.Of(terms[..(terms.FindLastIndex(term => Math.Abs(term) > Negligible * size) + 1)]);
    }

    /// <summary>
    /// A complex root goes with its conjugate. Real roots go with those farthest from them, since two near roots in one section move
    /// by the square root of a rounding error. The larger root of a pair stands first.
    /// </summary>
    private static List<Complex[]> Paired(List<Complex> roots)
    {
        List<Complex> real = [.. roots.Where(root => root.Imaginary == 0)];
        if (real.Count % 2 == 1) real.Add(0);
        real.Sort((one, other) => one.Real.CompareTo(other.Real));
        return
        [
            .. roots.Where(root => root.Imaginary > 0).Select(root => new[] { root, Complex.Conjugate(root) }),
            .. Enumerable.Range(0, real.Count / 2).Select(i => new[] { real[i], real[^(i + 1)] }.OrderByDescending(SquaredSize).ToArray()),
        ];
    }

    private static double[] Expanded(Complex[] pair)
    {
        static (Complex, Complex) Factor(Complex root) => Complex.IsFinite(root) ? (Complex.One, -root) : (Complex.Zero, Complex.One);
        ((Complex p0, Complex p1), (Complex q0, Complex q1)) = (Factor(pair[0]), Factor(pair[1]));

        // Adding 0 turns a negative zero into a plain one.
        return [(p0 * q0).Real + 0, (p0 * q1 + p1 * q0).Real + 0, (p1 * q1).Real + 0];
    }
}
