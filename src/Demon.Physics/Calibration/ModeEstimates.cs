using Demon.Physics.Analysis;
using MathNet.Numerics.LinearAlgebra;

namespace Demon.Physics.Calibration;

/// <summary>What a fit says about one mode, with standard errors. Lengths are in the recording's unit, and frequencies in Hz.</summary>
/// <param name="Variance">kT/k.</param>
/// <param name="Frequency">f₀; null for a mode without mass.</param>
/// <param name="Quality">Q; null for a mode without mass.</param>
/// <param name="Corner">f₀ Q, which is k/2πγ.</param>
/// <param name="Floor">The one-sided power density of the white noise.</param>
internal sealed record ModeEstimates(Estimate Variance, Estimate? Frequency, Estimate? Quality, Estimate Corner, Estimate Floor)
{
    /// <param name="fit">Its model starts with the mode and the floor.</param>
    /// <param name="errorFactor">Multiplies every error.</param>
    public static ModeEstimates Of(ModelFit fit, double errorFactor)
    {
        Matrix<double> covariance = Likelihood.Covariance(fit) * (errorFactor * errorFactor);
        Estimate FromLogarithm(double value, double variance) => new(value, value * Math.Sqrt(variance));
        Estimate Floor(int index) => new(((NoiseFloor)fit.Model[1]).Density, Math.Sqrt(covariance[index, index]));
        return fit.Model[0] switch
        {
            MasslessMode mode => new(
                FromLogarithm(mode.Variance, covariance[0, 0]), null, null, FromLogarithm(mode.Corner, covariance[1, 1]), Floor(2)),
            Oscillator mode => new(
                FromLogarithm(mode.Variance, covariance[0, 0]),
                FromLogarithm(mode.Frequency, covariance[1, 1]),
                FromLogarithm(mode.Quality, covariance[2, 2]),
                FromLogarithm(mode.Frequency * mode.Quality, covariance[1, 1] + 2 * covariance[1, 2] + covariance[2, 2]),
                Floor(3)),
            _ => throw new ArgumentException("The model does not start with a mode.", nameof(fit)),
        };
    }

    /// <summary>These values, with their distance from another fit's added to their errors in quadrature.</summary>
    public ModeEstimates WidenedTowards(ModeEstimates other)
    {
        static Estimate Widened(Estimate own, Estimate? theirs) =>
            own with { Error = double.Hypot(own.Error, own.Value - (theirs ?? own).Value) };
        return new(
            Widened(Variance, other.Variance),
            Frequency is { } frequency ? Widened(frequency, other.Frequency) : null,
            Quality is { } quality ? Widened(quality, other.Quality) : null,
            Widened(Corner, other.Corner),
            Widened(Floor, other.Floor));
    }
}
