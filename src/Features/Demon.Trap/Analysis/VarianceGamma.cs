using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace Demon.Trap.Analysis;

/// <summary>
/// The law of the product of two centred Gaussians. In polar coordinates the product is s·E·(ρ + cos θ), with E exponential of mean 1 and θ
/// uniform, which turns every tail integral into a smooth one over θ. Here ρ is the correlation of the two factors, and the scale s is the
/// product of their standard deviations.
/// </summary>
internal readonly record struct VarianceGamma(double Rho, double Scale)
{
    private const int QuadratureOrder = 128;

    /// <summary>False where one factor vanishes or follows the other, as when the trap never moves.</summary>
    public bool IsProper => Scale > 0 && double.IsFinite(Scale) && Math.Abs(Rho) < 1;

    private VarianceGamma Mirrored => new(-Rho, Scale);

    /// <summary>exp(ρw/c)·K₀(|w|/c)/(π s √(1 − ρ²)), with c = s(1 − ρ²).</summary>
    public double Density(double work)
    {
        if (work == 0) return double.PositiveInfinity;
        double u = work / (Scale * (1 - Rho * Rho));
        double size = Math.Abs(u);

        // Not BesselK0e, which MathNet 5 gets wrong for small arguments.
        return Math.Exp(Rho * u - size) * SpecialFunctions.BesselKScaled(0, size) / (Math.PI * Scale * Math.Sqrt(1 - Rho * Rho));
    }

    public double Probability(double from, double to)
    {
        if (from >= 0) return Above(from) - Above(to);
        if (to <= 0) return Mirrored.Probability(-to, -from);
        return 1 - Above(to) - Mirrored.Above(-from);
    }

    /// <summary>The part of the mean that comes from magnitudes between two values, both signs together.</summary>
    public double MeanWithin(double from, double to) =>
        MeanAbove(from) - MeanAbove(to) - Mirrored.MeanAbove(from) + Mirrored.MeanAbove(to);

    private double Above(double work) => OverAngle(mean => Math.Exp(-work / mean));

    private double MeanAbove(double work) => double.IsInfinity(work) ? 0 : OverAngle(mean => (work + mean) * Math.Exp(-work / mean));

    /// <summary>Averages a function of s(ρ + cos θ) over the angles at which that is positive.</summary>
    private double OverAngle(Func<double, double> function)
    {
        (double rho, double scale) = this;
        double Integrand(double angle) => function(scale * (rho + Math.Cos(angle)));
        return GaussLegendreRule.Integrate(Integrand, 0, Math.Acos(-rho), QuadratureOrder) / Math.PI;
    }
}
