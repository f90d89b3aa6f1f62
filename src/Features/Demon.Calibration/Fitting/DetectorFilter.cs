using System.Numerics;

namespace Demon.Calibration.Fitting;

/// <summary>
/// A low-pass between the modes and the samples. It adds no density, but shapes that of every mode in its model. A photodiode passes a part
/// of the signal at once: H = Instant + (1 − Instant)/(1 + i f/Pole). The bandwidth is that of the first-order low-pass with the same lag.
/// </summary>
internal sealed record DetectorFilter(double Bandwidth, double? Instant = null) : Component
{
    private const double MostInstant = 0.9;

    /// <summary>The corner of the slow part, in Hz.</summary>
    public double Pole => Bandwidth * (1 - (Instant ?? 0));

    /// <summary>The part of the power that passes at any frequency.</summary>
    private double Passed => Instant * Instant ?? 0;

    public override FitParameter[] Parameters(Blocks blocks)
    {
        double logarithm = Math.Log(Bandwidth);
        var bandwidth = new FitParameter(logarithm, logarithm - 5, logarithm + 5, Scale: 0.5);
        return Instant is { } instant ? [bandwidth, new(instant, Min: 0, MostInstant, Scale: 0.1)] : [bandwidth];
    }

    public override Component With(ReadOnlySpan<double> parameters) =>
        new DetectorFilter(Math.Exp(parameters[0]), Instant is null ? null : parameters[1]);

    public override void AddTo(Span<double> densities, FrequencyGrid grid)
    {
    }

    /// <summary>The power that passes at a frequency, |H|².</summary>
    public double Gain(double frequency) => Passed + (1 - Passed) / (1 + frequency * frequency / (Pole * Pole));

    /// <summary>The product of two Lorentzians is, in partial fractions, the difference of two.</summary>
    public Decay[] Apply(Decay decay)
    {
        // Where the two rates coincide they are kept a little apart.
        double rate = Math.Tau * Pole;
        if ((decay.Rate / rate - 1).Magnitude < 1e-6) rate *= 1 + 2e-6;
        Complex slowPart = decay.Variance * (1 - Passed) * rate / (rate * rate - decay.Rate * decay.Rate);
        return [decay with { Variance = decay.Variance * Passed + slowPart * rate }, new(-slowPart * decay.Rate, rate)];
    }
}
