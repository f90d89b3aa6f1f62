using Demon.Physics.Kernel;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic;

/// <summary>
/// A stream of independent trajectories of one protocol, from thermal equilibrium. After <see cref="Advance"/>, event t of the block
/// (0 ≤ t &lt; <see cref="Block"/>) finds the oscillator at X(t), V(t) and moves the trap from Trap(t) to Trap(t + 1); one interval
/// later the oscillator is at X(t + 1), V(t + 1). Each is the true value in every lane, and lasts until the next call.
/// </summary>
internal sealed class Trajectories : IDisposable
{
    public const int Lanes = Ensemble.Lanes;
    public const int Block = Engine.Block;

    private readonly Engine engine;
    private readonly Ensemble ensemble;

    public Trajectories(Apparatus apparatus, Protocol protocol, ulong noise)
    {
        apparatus.Validate();
        engine = Engine.Create(apparatus, protocol.Shape, noise);
        engine.KeepReadings(protocol.Shape.Inputs.Count);
        ensemble = engine.Start(protocol.Parameters);
    }

    /// <summary>Some lane ran away; the values mean nothing from then on.</summary>
    public bool Diverged => ensemble.Diverged;

    public int PlantSize => engine.PlantSize;

    public long Events => ensemble.Clock * Lanes;

    public ReadOnlySpan<double> X(int t) => engine.Row(t, Sensor.Position);

    public ReadOnlySpan<double> V(int t) => engine.Row(t, Sensor.Velocity);

    public ReadOnlySpan<double> Trap(int t) => engine.Row(t, Sensor.Trap);

    /// <summary>One place of the plant's state, of which X and V are the first two.</summary>
    public ReadOnlySpan<double> State(int t, int place) => engine.Row(t, place);

    /// <summary>An input as the protocol saw it at event t: late and noisy where the apparatus is.</summary>
    public ReadOnlySpan<float> Reading(int t, int input) => engine.Reading(t, input);

    /// <summary>Puts one lane's oscillator in a chosen state. Sensors that remember keep their old readings.</summary>
    public unsafe void Place(int lane, double x, double v)
    {
        ensemble.State[lane] = x;
        ensemble.State[Lanes + lane] = v;
    }

    /// <summary>Lets intervals pass unseen, such as those of <see cref="BurnIn.ForMeasurement"/>.</summary>
    public void Skip(long intervals, CancellationToken cancellation = default) =>
        engine.Run([ensemble], intervals, tally: false, cancellation);

    public void Advance() => Skip(Block);

    public void Dispose() => engine.Dispose();
}
