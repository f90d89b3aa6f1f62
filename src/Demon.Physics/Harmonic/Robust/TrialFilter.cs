using System.Numerics;
using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Harmonic.Protocols;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>
/// A <see cref="FilterShape"/> in the variables that its design climbs in. With s = (1 − z⁻¹)/(1 + z⁻¹), which is i t on the unit circle,
/// it is s/(s + corner) times a constant plus sections (c₀ + c₁ s/w)/(1 + 2ζ s/w + s²/w²). The variables are the constant, and then c₀,
/// c₁ and two numbers that place w and ζ within their bounds. So the filter is stable for any values.
/// </summary>
internal sealed class TrialFilter
{
    private const int PerSection = 4;

    // The grid of frequencies resolves a pole of this damping. With the greatest damping, the slowest pole is at the corner.
    private static readonly LogRange Damping = new(0.05, 3);

    private readonly double corner;
    private readonly LogRange frequency;
    private readonly Section[] sections;

    public TrialFilter(double corner, double[] variables)
    {
        this.corner = corner;
        Variables = variables;
        frequency = new LogRange(6 * corner, 20);
        sections = [.. variables.Skip(1).Chunk(PerSection).Select(v => new Section(
            v[0], v[1], 1 / frequency.Value(v[2]), 2 * Damping.Value(v[3]), frequency.Slope(v[2]), Damping.Slope(v[3])))];
    }

    public double[] Variables { get; }

    public int SectionCount => sections.Length;

    public TrialFilter With(double[] variables) => new(corner, variables);

    /// <summary>The same response, with one more section that adds nothing yet.</summary>
    public TrialFilter WithSection(double t, double damping) =>
        With([.. Variables, 0, 0, frequency.Variable(t), Damping.Variable(damping)]);

    public TrialFilter Times(double factor) =>
        With([.. Variables.Select((value, i) => i == 0 || (i - 1) % PerSection < 2 ? factor * value : value)]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex At(double t)
    {
        Complex sum = Variables[0];
        foreach (ref readonly Section section in sections.AsSpan())
        {
            double u = t * section.InverseW;
            sum += new Complex(section.C0, section.C1 * u) * new Complex(1 - u * u, section.TwiceZeta * u).Inverse();
        }

        return HighPass(t) * sum;
    }

    /// <summary>Adds to a gradient the real part of a weight times the derivative of <see cref="At"/> by each variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddGradient(double t, Complex weight, Span<double> gradient)
    {
        weight *= HighPass(t);
        gradient[0] += weight.Real;
        int i = 1;
        foreach (ref readonly Section section in sections.AsSpan())
        {
            double u = t * section.InverseW;
            Complex inverse = new Complex(1 - u * u, section.TwiceZeta * u).Inverse();
            Complex byNumerator = weight * inverse;
            Complex byDenominator = byNumerator * new Complex(section.C0, section.C1 * u) * inverse;
            double byC1 = -u * byNumerator.Imaginary;
            double byLogZeta = section.TwiceZeta * u * byDenominator.Imaginary;
            gradient[i++] += byNumerator.Real;
            gradient[i++] += byC1;
            gradient[i++] -= section.SlopeOfW * (section.C1 * byC1 + byLogZeta + 2 * u * u * byDenominator.Real);
            gradient[i++] += section.SlopeOfZeta * byLogZeta;
        }
    }

    /// <summary>The parameters of a shape with at least as many sections. The first section takes the constant.</summary>
    public double[] Parameters(FilterShape shape)
    {
        double[] parameters = new double[shape.ParameterCount];
        parameters[0] = (1 - corner) / (1 + corner);
        foreach ((int index, Section section) in sections.Index())
        {
            double r = section.InverseW;
            double[] a = [1 + section.TwiceZeta * r + r * r, 2 - 2 * r * r, 1 - section.TwiceZeta * r + r * r];
            double[] b = [section.C0 + section.C1 * r, 2 * section.C0, section.C0 - section.C1 * r];
            double constant = index == 0 ? Variables[0] : 0;
            IEnumerable<double> numerator = b.Zip(a, (above, below) => (above + constant * below) / (a[0] * (1 + corner)));
            double[] coefficients = [.. numerator, a[1] / a[0], a[2] / a[0]];
            coefficients.CopyTo(parameters, 1 + FilterShape.SectionLength * index);
        }

        return parameters;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex HighPass(double t) => new Complex(t, corner) * (t / (t * t + corner * corner));

    /// <summary>The slopes are those of ln w and ln ζ against their variables.</summary>
    private readonly record struct Section(double C0, double C1, double InverseW, double TwiceZeta, double SlopeOfW, double SlopeOfZeta);

    /// <summary>Maps any number into a range, smoothly. In the middle, a step of 1 is a factor of e.</summary>
    private readonly struct LogRange(double least, double most)
    {
        private readonly double middle = PortableMath.Log(least * most) / 2;
        private readonly double reach = PortableMath.Log(most / least) / 2;

        public double Value(double variable) => PortableMath.Exp(middle + variable * Squeeze(variable));

        public double Slope(double variable) => Squeeze(variable) * Squeeze(variable) * Squeeze(variable);

        public double Variable(double value)
        {
            double share = Math.Clamp((PortableMath.Log(value) - middle) / reach, -0.9, 0.9);
            return reach * share / Math.Sqrt(1 - share * share);
        }

        private double Squeeze(double variable) => reach / Math.Sqrt(reach * reach + variable * variable);
    }
}
