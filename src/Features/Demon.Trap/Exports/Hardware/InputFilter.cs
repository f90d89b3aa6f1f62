using System.Numerics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>The sections that one input of a linear protocol passes through in turn. The new trap is the sum over the inputs.</summary>
internal sealed record InputFilter(Sensor Sensor, Biquad[] Sections)
{
    /// <summary>The inputs are those that --format lfilter gives the protocol.</summary>
    public static InputFilter[] Of(PowerExperiment experiment)
    {
        if (experiment.Shape is FilterShape shape) return [new(shape.Inputs[0].Sensor, OfParallel(experiment.Protocol.Parameters))];
        IReadOnlyDictionary<string, FilterCoefficients> filters = FilterFile.Of(experiment).Filters;
        return [.. filters.Select(filter => new InputFilter(Input.Parse(filter.Key).Sensor, Cascade.Of(filter.Value.B, filter.Value.A)))];
    }

    public InputFilter Times(double gain) => this with { Sections = [Sections[0].Times(gain), .. Sections[1..]] };

    /// <summary>
    /// The poles of a <see cref="FilterShape"/> are known section by section. Its zeros are those of the sum, which is formed in powers of
    /// z − 1. Fast sampling crowds the roots around z = 1, where a polynomial in z would lose them to rounding.
    /// </summary>
    private static Biquad[] OfParallel(double[] parameters)
    {
        static double[] Shifted(double first, double second, double third) => [first, 2 * first + second, first + second + third];
        double[] numerator = [0];
        double[] denominator = [1];
        List<Complex> poles = [parameters[0]];
        foreach (double[] section in FilterShape.UsedSections(parameters))
        {
            double[] above = Shifted(section[0], section[1], section[2]);
            double[] below = Shifted(1, section[3], section[4]);
            numerator = [.. LinearFilter.Product(numerator, below).Zip(LinearFilter.Product(denominator, above), (a, b) => a + b)];
            denominator = LinearFilter.Product(denominator, below);
            poles.AddRange(PolynomialRoots.Of([1, section[3], section[4]]));
        }

        double[] terms = [.. numerator.SkipWhile(term => term == 0)];
        if (terms is []) return Cascade.Of(0, [], []);
        IEnumerable<Complex> zeros = PolynomialRoots.Of(terms).Select(shifted => shifted + 1);
        return Cascade.Of(terms[0], [Complex.One, .. Cascade.Delays(numerator.Length - terms.Length), .. zeros], poles);
    }
}
