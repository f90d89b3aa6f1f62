using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic;

/// <summary>
/// The vector kernel. It simulates protocols of one shape on common noise, a block of events at a time: <see cref="Draw"/> the noise,
/// then <see cref="Advance"/> each ensemble through it. Neither allocates. One thread at a time.
/// </summary>
internal abstract unsafe class Engine : IDisposable
{
    /// <summary>The most events of a block. Its noise and its trace fit the first-level cache.</summary>
    public const int Block = 8;

    /// <summary>The numbers in one state of one mode in all lanes: a row for each <see cref="Sensor"/>.</summary>
    public const int StateLength = 3 * Ensemble.Lanes;

    /// <summary>Of the square of the state: no thermal motion comes near, and a single still holds it.</summary>
    protected const double Runaway = 1e16;

    /// <param name="plantSize">A state has so many rows of the plant, and then one of the trap.</param>
    protected Engine(int plantSize)
    {
        PlantSize = plantSize;
        Trace = Arena.Rows<double>((Block + 1) * (plantSize + 1));
    }

    public int PlantSize { get; }

    protected Arena Arena { get; } = new();

    /// <summary>The state just before each event of the last block advanced, and the state after it.</summary>
    protected double* Trace { get; }

    /// <summary>The rule's inputs at each event of the last block advanced, input by input; null unless they are kept.</summary>
    protected float* Seen { get; private set; }

    public static Engine Create(Apparatus apparatus, ProtocolShape shape, ulong noise, int? bits = null) =>
        VectorWidth.Of(bits ?? VectorWidth.WidestBits).CreateEngine(apparatus, shape, noise);

    /// <summary>Starts a protocol's trajectories in thermal equilibrium.</summary>
    public abstract Ensemble Start(ReadOnlySpan<double> parameters);

    public abstract void Draw();

    /// <summary>Simulates up to <see cref="Block"/> events on the noise last drawn, and adds them to the sums if asked.</summary>
    public abstract void Advance(Ensemble ensemble, int events, bool tally);

    /// <summary>The true value, in every lane, just before an event of the last block advanced.</summary>
    public ReadOnlySpan<double> Row(int step, Sensor sensor) => Row(step, sensor == Sensor.Trap ? PlantSize : (int)sensor);

    /// <summary>The same for any place in the state.</summary>
    public ReadOnlySpan<double> Row(int step, int place)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)step, (uint)Block);
        return new(Trace + (step * (PlantSize + 1) + place) * Ensemble.Lanes, Ensemble.Lanes);
    }

    public void KeepReadings(int inputs) => Seen = Arena.Take<float>(inputs * Block * Ensemble.Lanes);

    public Span<float> Reading(int step, int input) => new(Seen + (input * Block + step) * Ensemble.Lanes, Ensemble.Lanes);

    [MethodImpl(Compile.Loop)]
    public void Run(ReadOnlySpan<Ensemble> ensembles, long events, bool tally, CancellationToken cancellation)
    {
        for (bool alive = true; events > 0 && alive; events -= Block)
        {
            cancellation.ThrowIfCancellationRequested();
            Draw();
            alive = false;
            foreach (Ensemble ensemble in ensembles)
            {
                if (!ensemble.Diverged) Advance(ensemble, (int)Math.Min(events, Block), tally);
                alive |= !ensemble.Diverged;
            }
        }
    }

    public void Dispose() => Arena.Dispose();

    protected void Keep(Rule rule, int inputs, int step)
    {
        for (int i = 0; i < inputs; i++) new Span<float>(rule.Inputs + i * rule.Stride, Ensemble.Lanes).CopyTo(Reading(step, i));
    }
}
