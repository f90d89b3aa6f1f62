using Demon.Physics.Harmonic.Statistics;

namespace Demon.Physics;

/// <summary>Measures protocols on the calling thread.</summary>
public static class Simulation
{
    /// <summary>
    /// Simulates independent trajectories into their steady state and measures them. The result depends on the arguments alone, and
    /// not on the machine.
    /// </summary>
    /// <param name="apparatus">The oscillator and its feedback loop.</param>
    /// <param name="protocol">The demon.</param>
    /// <param name="events">Feedback events to measure, burn-in apart: from 128 to 1e12.</param>
    /// <param name="seed">The seed of the noise.</param>
    /// <param name="cancellation">Stops the simulation.</param>
    /// <exception cref="ArgumentException">The apparatus or the number of events is out of range.</exception>
    public static Measurement Measure(
        Apparatus apparatus, Protocol protocol, long events, ulong seed, CancellationToken cancellation = default)
    {
        apparatus.Validate();
        Argument.Require(events is >= MeasurementPlan.MinEvents and <= MeasurementPlan.MaxEvents,
            "The number of events must be from 128 to 1e12.");
        return new SteadyMeasurement(apparatus, protocol, events).Run(seed, cancellation);
    }
}
