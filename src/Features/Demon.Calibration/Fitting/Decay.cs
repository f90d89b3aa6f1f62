using System.Numerics;

namespace Demon.Calibration.Fitting;

/// <summary>One term of an autocovariance, Variance × exp(−Rate |t|). An oscillation is a pair of complex ones.</summary>
internal readonly record struct Decay(Complex Variance, Complex Rate)
{
    /// <summary>
    /// Adds the density of samples that each average over the grid's exposure, with all its aliases. With x = Rate × exposure, the samples
    /// have the variance 2(x − 1 + e⁻ˣ)/x², and at one interval the covariance exp(x − Rate × interval) ((1 − e⁻ˣ)/x)². From there on it
    /// falls by r = exp(−Rate × interval) in each interval, so the Fourier sum is a geometric series.
    /// </summary>
    public void AddSampled(Span<double> densities, FrequencyGrid grid, double interval)
    {
        Complex x = Rate * Math.Min(grid.Exposure, interval);
        Complex remainder = ExponentialRemainder(x);
        Complex mean = 1 - x * remainder;
        Complex variance = 2 * remainder;
        Complex covariance = Complex.Exp(x - Rate * interval) * mean * mean;
        Complex r = Complex.Exp(-Rate * interval);
        for (int i = 0; i < densities.Length; i++)
        {
            double sine = grid.SquaredSines[i];
            Complex series = (1 - r - 2 * sine) / ((1 - r) * (1 - r) + 4 * sine * r);
            densities[i] += 2 * interval * (Variance * (variance + 2 * covariance * series)).Real;
        }
    }

    /// <summary>(e⁻ˣ − 1 + x)/x², which near zero needs its series.</summary>
    private static Complex ExponentialRemainder(Complex x)
    {
        if (x.Magnitude > 0.5) return (Complex.Exp(-x) - 1 + x) / (x * x);
        Complex sum = 1;
        for (int order = 16; order > 2; order--) sum = 1 - x * sum / order;
        return sum / 2;
    }
}
