using Demon.Physics;
using MathNet.Numerics.LinearAlgebra;

namespace Demon.Calibration.Fitting;

/// <summary>A resonance other than the oscillator, with standard errors. Its variance is in the recording's unit squared.</summary>
internal sealed record FurtherMode(Estimate Frequency, Estimate Quality, Estimate Variance)
{
    /// <summary>A mode that answers a move of the trap by less at its resonance needs a very large gain to become unstable.</summary>
    public const double HarmlessResponse = 0.02;

    public static FurtherMode In(ModelFit fit, Oscillator mode)
    {
        (double reducedChiSquared, bool fits) = fit.Goodness();
        Vector<double> variances = Likelihood.Covariance(fit).Diagonal() * (fits ? 1 : reducedChiSquared);
        int first = fit.FirstParameterOf(mode);
        Estimate FromLogarithm(double value, int place) => new(value, value * Math.Sqrt(variances[first + place]));
        return new FurtherMode(FromLogarithm(mode.Frequency, 1), FromLogarithm(mode.Quality, 2), FromLogarithm(mode.Variance, 0));
    }

    /// <summary>Samples cannot tell a mode from its aliases, and a fit may end at any. This is the lowest, with the same width.</summary>
    public FurtherMode BelowHalfOf(double rate)
    {
        double lowest = Math.Abs(Math.IEEERemainder(Frequency.Value, rate));
        return this with { Frequency = Frequency with { Value = lowest }, Quality = Quality.Times(lowest / Frequency.Value) };
    }
}
