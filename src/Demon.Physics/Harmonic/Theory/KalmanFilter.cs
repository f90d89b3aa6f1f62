using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Theory;

/// <summary>The stationary Kalman filter of an apparatus, with the exact dynamics, for the sensors that a protocol reads.</summary>
/// <param name="Gain">The new estimate is Kept × the prediction + Gain × the readings. An unread sensor has a column of zeros.</param>
/// <param name="Kept">It equals I − Gain × the readout.</param>
/// <param name="ErrorAtMove">The estimate's error has this covariance when the trap moves, which is a delay after the reading.</param>
/// <param name="KicksOfEstimate">The estimate moves as the plant does, and each reading kicks it with this covariance.</param>
internal sealed record KalmanFilter(Matrix Gain, Matrix Kept, Matrix ErrorAtMove, Matrix KicksOfEstimate)
{
    public static KalmanFilter Of(Apparatus apparatus, ProtocolShape shape)
    {
        var plant = LinearPlant.Exact(apparatus);
        int sensors = plant.Readout.Rows;
        var readout = Matrix.Zero(sensors, plant.Size);

        // A sensor that is not read has zeros in the readout, so it may have any variance.
        var noise = Matrix.Identity(sensors);
        foreach (int sensor in Enumerable.Range(0, sensors).Where(sensor => shape.Reads((Sensor)sensor)))
        {
            readout.Set(sensor, 0, plant.Readout.Row(sensor));
            noise[sensor, sensor] = plant.SensorNoise[sensor] * plant.SensorNoise[sensor];
        }

        Matrix Weighting(Matrix uncertainty) => readout.Transposed * (readout.Around(uncertainty) + noise).Inverse;

        // A reading tells of the state one interval earlier through the kick and the sensor's noise together. That sum is never
        // singular, even for a perfect sensor.
        var identity = Matrix.Identity(plant.Size);
        Matrix precision = Weighting(plant.Kicks) * readout;
        Matrix unexplained = identity - plant.Kicks * precision;
        Matrix afterReading = Stationary.Riccati(
            unexplained * plant.Transition, plant.Transition.Transposed.Around(precision), unexplained * plant.Kicks);

        Matrix beforeReading = plant.Transition.Around(afterReading) + plant.Kicks;
        Matrix gain = beforeReading * Weighting(beforeReading);
        var delay = LinearPlant.Exact(apparatus, apparatus.Delay);
        return new KalmanFilter(
            gain,
            Kept: identity - gain * readout,
            ErrorAtMove: delay.Transition.Around(afterReading) + delay.Kicks,
            KicksOfEstimate: delay.Transition.Around(gain * readout * beforeReading));
    }
}
