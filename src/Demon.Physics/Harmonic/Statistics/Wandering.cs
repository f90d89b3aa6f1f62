using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Statistics;

/// <summary>
/// The steady ⟨x²⟩ that a short trajectory is heading for. If the gains on x and on the trap add up to nearly 1, trap and oscillator drift
/// together and return very slowly; above 1 they never return. A score is over long before that shows, and meanwhile the power is a little
/// higher. So the rate of return is worked out from the linear gains.
/// </summary>
internal sealed class Wandering(Apparatus apparatus, ProtocolShape shape, MeasurementPlan plan)
{
    // In e-folds of ⟨x²⟩ over a trajectory. A slower return, or a slow escape, counts as this: ⟨x²⟩ is taken a thousand times.
    private const double SlowestReturn = 1e-3;

    // So quick an escape shows in the trajectories themselves, unless a network beside the gains prevents it.
    private const double QuickEscape = -10;

    // With a larger ⟨x²⟩, an escape is plain to see.
    private const double FarFromThermal = 100;

    // For each gain: what a resting displacement of 1 gives as its reading, and how many intervals that reading lags behind a drift.
    private readonly (double Reading, double Lag)[] inputs =
        HasGainsThatDrift(shape) ? [.. shape.Inputs.Select(input => ResponseOf(input, apparatus))] : [];
    private readonly double meanAge = plan.BurnIn + plan.Intervals / 2.0;
    private readonly double travel = apparatus.Travel;

    /// <summary>Extrapolates the ⟨x²⟩ that was measured over the scored events. The parameters start with the linear gains.</summary>
    public double SteadyMeanSquare(ReadOnlySpan<double> parameters, double measured)
    {
        if (Forecast(parameters).EFolds is not { } eFolds) return measured;

        // After u e-folds ⟨x²⟩ has reached the share 1 − exp(−u) of its steady value. A short series stands for the exponential.
        double u = Math.Max(eFolds, SlowestReturn);
        double stillToCome = measured / (u * (1 + u / 2 * (1 + u / 3)));
        return measured + Math.Min(stillToCome, travel * travel);
    }

    /// <summary>
    /// Whether the gains should have run away, and a network has held them in. A network's output is bounded, so it can do that only until
    /// a large enough fluctuation comes. That may take far longer than any score.
    /// </summary>
    public bool HidesEscape(ReadOnlySpan<double> parameters, double measured) =>
        double.IsPositiveInfinity(travel) && measured < FarFromThermal && Forecast(parameters) is { RestingGain: > 1, EFolds: null };

    /// <returns>The sum of the gains, and the e-folds by which ⟨x²⟩ returns in a score; null for a motion that is no slow drift.</returns>
    private (double RestingGain, double? EFolds) Forecast(ReadOnlySpan<double> parameters)
    {
        double restingGain = 0;
        double lag = 0;
        for (int i = 0; i < inputs.Length; i++)
        {
            restingGain += parameters[i] * inputs[i].Reading;
            lag += parameters[i] * inputs[i].Lag;
        }

        // A displacement decays by (1 − restingGain)/lag in each interval, and its square twice as fast.
        double eFolds = 2 * meanAge * (1 - restingGain) / lag;
        return (restingGain, lag > 0 && eFolds > QuickEscape ? eFolds : null);
    }

    private static bool HasGainsThatDrift(ProtocolShape shape) =>
        shape is LinearShape or NetworkShape { LinearPath: true } && (shape.Reads(Sensor.Position) || shape.Reads(Sensor.Trap));

    private static (double Reading, double Lag) ResponseOf(Input input, Apparatus apparatus)
    {
        // The oscillator trails the trap by half an interval, since the trap moves in steps, and by the time 1/Q of its friction.
        double trailing = 0.5 + 1 / (apparatus.Quality * apparatus.Step);

        // Low-passes add to that, and further modes to the reading at rest.
        trailing += (1 / apparatus.ActuatorBandwidth + 1 / apparatus.DetectorBandwidth) / apparatus.Step;
        double gain = apparatus.Gain * apparatus.AllModes.Sum(mode => (mode.Drive ?? 0) * mode.Rms * mode.Rms);
        return input.Sensor switch
        {
            Sensor.Position => (gain, gain * (input.Age + apparatus.Delay + trailing)),
            Sensor.Velocity => (0, -gain / apparatus.Step),
            Sensor.Trap => (1, input.Age + 1),
            _ => throw new ArgumentOutOfRangeException(nameof(input)),
        };
    }
}
