using Demon.Physics.Protocols;
using Demon.Physics.Theory;

namespace Demon.Physics;

/// <summary>The most power that any protocol can extract: the optimum of linear-quadratic-Gaussian control.</summary>
public static class Ceiling
{
    // Each doubles the filter's memory, which at Q = 1e8 and the shortest interval can be 1e14 events.
    private const int Doublings = 60;

    /// <summary>
    /// The ceiling in kT/t_r for the sensors that a protocol reads, with their noise and delay, and with all their past readings. It
    /// uses the exact dynamics and unlimited travel.
    /// </summary>
    /// <exception cref="ArgumentException">The apparatus has a value out of range.</exception>
    public static double Of(Apparatus apparatus, Protocol protocol) => Of(apparatus, protocol.Shape);

    internal static double Of(Apparatus apparatus, ProtocolShape shape)
    {
        apparatus.Validate();
        var step = Propagator.Exact(apparatus.Quality, apparatus.Step);
        (double p, double r, double gain) = BestMove.For(step);

        // The best move is x₀ = x + gain × v, and the error in knowing that sum costs r times its variance.
        var lag = Propagator.Exact(apparatus.Quality, apparatus.Delay * apparatus.Step);
        Matrix2 error = lag.A.Around(FilterError(apparatus, shape, step)) + lag.S;
        return Math.Max(0, (step.S.Trace - p * step.S.M22 - r * error.Form(1, gain, gain * gain)) / (2 * apparatus.Interval));
    }

    /// <summary>The stationary covariance of a Kalman filter's error just after a reading.</summary>
    private static Matrix2 FilterError(Apparatus apparatus, ProtocolShape shape, Propagator step)
    {
        double readsX = shape.Reads(Sensor.Position) ? 1 : 0, readsV = shape.Reads(Sensor.Velocity) ? 1 : 0;

        // A reading tells of the state one interval earlier through the kick and the sensor's noise together. That sum is never
        // singular, even for a perfect sensor. A sensor that is not read gets any variance: C removes it.
        Matrix2 c = new(readsX, 0, 0, readsV);
        Matrix2 noise = new(Variance(readsX, apparatus.PositionNoise), 0, 0, Variance(readsV, apparatus.VelocityNoise));
        Matrix2 precision = c.Around((c.Around(step.S) + noise).Inverse), unexplained = Matrix2.Identity - step.S * precision;

        // The structure-preserving doubling of Chu, Fan, Lin and Wang (2004) for P = H + F (P⁻¹ + G)⁻¹ Fᵀ.
        Matrix2 f = unexplained * step.A, g = step.A.Transposed.Around(precision), h = unexplained * step.S;
        for (int k = 0; k < Doublings; k++)
        {
            Matrix2 w = (Matrix2.Identity + h * g).Inverse;
            (f, g, h) = (f * w * f, g + f.Transposed.Around(g * w), h + f.Around(w * h));
        }

        return h;

        static double Variance(double reads, double deviation) => reads > 0 ? deviation * deviation : 1;
    }
}
