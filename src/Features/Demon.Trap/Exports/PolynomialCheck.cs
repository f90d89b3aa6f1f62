using System.Numerics;
using Demon.Physics.Harmonic.Robust;
using Demon.Trap.Analysis;

namespace Demon.Trap.Exports;

/// <summary>With many poles near 1, as fast sampling gives, one pair of polynomials in doubles is no longer the same filter.</summary>
internal static class PolynomialCheck
{
    // The response may differ by this share of its greatest size.
    private const double Allowed = 1e-3;

    // Up to this order, doubles suffice at every interval.
    private const int SafeOrder = 2;

    /// <exception cref="BadInputException">The polynomials of a linear protocol have lost its response.</exception>
    public static void Require(PowerExperiment experiment)
    {
        LinearFilter whole = experiment.Kind.AsFilter(experiment.Protocol)!;
        if (whole.Denominator.Count <= SafeOrder + 1) return;

        LinearFilter filter = whole.WithoutTrap();
        var response = new LoopResponse(experiment.Protocol);
        double largest = 0;
        double error = 0;
        foreach ((double t, _) in IntegrationGrid.Of(experiment.Apparatus))
        {
            Complex z = IntegrationGrid.OnCircle(t);
            Complex At(IEnumerable<double> terms) => terms.Reverse().Aggregate(Complex.Zero, (sum, term) => sum / z + term);
            foreach ((int i, Complex exact) in response.ControllerAt(z).Index())
            {
                largest = Math.Max(largest, exact.Magnitude);
                error = Math.Max(error, (At(filter.Numerators[response.Sensors[i]]) / At(filter.Denominator) - exact).Magnitude);
            }
        }

        if (error <= Allowed * largest) return;
        throw new BadInputException(
            $"At so short an interval, rounding changes a filter of order {whole.Denominator.Count - 1} that is written as one b and " +
            "one a. Use --format c, which keeps its digits.");
    }
}
