using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Harmonic.Statistics;
using Demon.Trap.Scoring;

namespace Demon.Trap;

/// <summary>The measurement of one protocol on long trajectories, as work to hand out and an answer to read.</summary>
internal sealed class PowerMeasurement(Apparatus apparatus, Protocol protocol, long events, long? burnIn = null)
{
    private readonly SteadyMeasurement measurement = new(apparatus, protocol, events, burnIn);

    public Workload Workload =>
        new PowerJob(apparatus, protocol.Shape, measurement.Plan, Fitness: null, double.PositiveInfinity).ToWorkload();

    public Measurement Read(double[] answer) => measurement.Summarise(answer);
}
