using Demon.Physics;
using MathNet.Numerics.LinearAlgebra;

namespace Demon.Calibration.Fitting;

/// <summary>
/// What a fit says about one mode, with standard errors. Lengths are in the recording's unit, and frequencies in Hz. The variance is kT/k,
/// the corner is f₀ Q = k/2πγ, and the floor is the one-sided power density of the white noise. A mode without mass has no f₀ and no Q.
/// </summary>
internal sealed record ModeEstimates(Estimate Variance, Estimate? Frequency, Estimate? Quality, Estimate Corner, Estimate Floor)
{
    /// <summary>Of the first-order low-pass that lags as much as the detector's filter; null if the fit found none.</summary>
    public Estimate? Bandwidth { get; init; }

    /// <summary>Reads a fit whose model starts with the mode and the floor, and multiplies every error by a factor.</summary>
    public static ModeEstimates Of(ModelFit fit, double errorFactor)
    {
        Matrix<double> covariance = Likelihood.Covariance(fit) * (errorFactor * errorFactor);
        Estimate FromLogarithm(double value, double variance) => new(value, value * Math.Sqrt(variance));
        Estimate Floor(int index) => new(((NoiseFloor)fit.Model[1]).Density, Math.Sqrt(covariance[index, index]));
        ModeEstimates estimates = fit.Model[0] switch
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
        if (fit.Filter is not { } filter) return estimates;
        int place = fit.FirstParameterOf(filter);
        return estimates with { Bandwidth = FromLogarithm(filter.Bandwidth, covariance[place, place]) };
    }

    /// <summary>
    /// The values if a negative floor is due to inertia. An overdamped oscillator's autocovariance is a slow exponential less a fast one,
    /// whose sizes are as the inverses of their rates. Samples that miss the fast one see it as a negative white noise.
    /// </summary>
    public ModeEstimates WithHiddenInertia(double rate)
    {
        double fastToSlow = FastToSlow(rate);
        return this with { Variance = Variance.Times(1 - fastToSlow), Corner = Corner.Times(1 / (1 + fastToSlow)) };
    }

    /// <summary>The values if a negative floor is due to a low-pass, whose decay is then the fast exponential.</summary>
    public ModeEstimates WithHiddenFilter(double rate)
    {
        double fastToSlow = FastToSlow(rate);
        double bandwidth = Corner.Value / fastToSlow;
        return this with
        {
            Variance = Variance.Times(1 - fastToSlow * fastToSlow),
            Bandwidth = new Estimate(bandwidth, bandwidth * Floor.Error / -Floor.Value),
        };
    }

    /// <summary>Whether another fit's values lie more than two of these errors away.</summary>
    public bool DiffersFrom(ModeEstimates other)
    {
        (Estimate? Own, Estimate? Theirs)[] pairs =
        [
            (Variance, other.Variance), (Frequency, other.Frequency), (Quality, other.Quality), (Corner, other.Corner),
            (Floor, other.Floor),
        ];
        return pairs.Any(pair => pair is ({ } own, { } theirs) && Math.Abs(own.Value - theirs.Value) > 2 * own.Error);
    }

    /// <summary>These values, with their distance from another fit's added to their errors in quadrature.</summary>
    public ModeEstimates WidenedTowards(ModeEstimates other)
    {
        static Estimate Widened(Estimate own, Estimate? theirs) =>
            own with { Error = double.Hypot(own.Error, own.Value - (theirs ?? own).Value) };
        return this with
        {
            Variance = Widened(Variance, other.Variance),
            Frequency = Frequency is { } frequency ? Widened(frequency, other.Frequency) : null,
            Quality = Quality is { } quality ? Widened(quality, other.Quality) : null,
            Corner = Widened(Corner, other.Corner),
            Floor = Widened(Floor, other.Floor),
        };
    }

    private double FastToSlow(double rate)
    {
        const double MostRatio = 0.5;
        return Math.Clamp(-Floor.Value * rate / 2 / Variance.Value, 0, MostRatio);
    }
}
