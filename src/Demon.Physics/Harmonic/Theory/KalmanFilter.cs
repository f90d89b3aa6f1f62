using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Theory;

/// <summary>The stationary Kalman filter of an apparatus, with the exact dynamics, for the sensors that a protocol reads.</summary>
/// <param name="Gain">Turns the surprise in the readings of x and v into a correction of the estimate. An unread sensor has zeros.</param>
/// <param name="ErrorAtMove">The covariance of the error in x and v when the trap moves, which is a delay after the reading.</param>
/// <param name="KicksOfEstimate">The estimate moves as the oscillator does, and each reading kicks it with this covariance.</param>
internal sealed record KalmanFilter(Matrix2 Gain, Matrix2 ErrorAtMove, Matrix2 KicksOfEstimate)
{
    public static KalmanFilter Of(Apparatus apparatus, ProtocolShape shape)
    {
        var step = Propagator.Exact(apparatus.Quality, apparatus.Step);
        bool readsX = shape.Reads(Sensor.Position);
        bool readsV = shape.Reads(Sensor.Velocity);

        // A sensor that is not read may have any variance, since C removes it.
        Matrix2 c = new(readsX ? 1 : 0, 0, 0, readsV ? 1 : 0);
        double xVariance = readsX ? apparatus.PositionNoise * apparatus.PositionNoise : 1;
        double vVariance = readsV ? apparatus.VelocityNoise * apparatus.VelocityNoise : 1;
        Matrix2 noise = new(xVariance, 0, 0, vVariance);
        Matrix2 Precision(Matrix2 uncertainty) => c.Around((c.Around(uncertainty) + noise).Inverse);

        // A reading tells of the state one interval earlier through the kick and the sensor's noise together. That sum is never
        // singular, even for a perfect sensor.
        Matrix2 precision = Precision(step.S);
        Matrix2 unexplained = Matrix2.Identity - step.S * precision;
        Matrix2 afterReading = Stationary.Riccati(unexplained * step.A, step.A.Transposed.Around(precision), unexplained * step.S);

        Matrix2 beforeReading = step.A.Around(afterReading) + step.S;
        var delay = Propagator.Exact(apparatus.Quality, apparatus.Delay * apparatus.Step);
        Matrix2 gain = beforeReading * Precision(beforeReading);
        return new KalmanFilter(gain, delay.A.Around(afterReading) + delay.S, delay.A.Around(gain * beforeReading));
    }
}
