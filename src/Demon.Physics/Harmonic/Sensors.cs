using System.Runtime.CompilerServices;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic;

/// <summary>
/// Turns the state into a rule's inputs. Ideal sensors read it directly. Others keep a ring of past readings: for each event, a row
/// each for x, v and the trap.
/// </summary>
internal sealed unsafe class Sensors<TD>
    where TD : unmanaged, ISimd<TD, double>
{
    private const int Lanes = Ensemble.Lanes, StateLength = Engine.StateLength;
    private readonly (int Row, int Lag)[] inputs;
    private readonly Matrix2 a;
    private readonly double gain;
    private readonly ReadingRing past;

    public Sensors(Apparatus apparatus, ProtocolShape shape)
    {
        inputs = [.. shape.Inputs.Select(input => ((int)input.Sensor * Lanes, input.Lag(apparatus)))];
        Ideal = apparatus is { Delay: 0, PositionNoise: 0, VelocityNoise: 0, Gain: 1, IsOneMode: true }
            && inputs.All(input => input.Lag == 0);
        past = new ReadingRing(Ideal ? 0 : inputs.Max(input => input.Lag) + 1, StateLength / Lanes);
        (a, gain) = (Propagator.AroundReading(apparatus).Before.A, apparatus.Gain);
    }

    public bool Ideal { get; }

    /// <summary>Makes a ring in which every past reading is that of the first state.</summary>
    public float* Remember(Arena arena, double* state)
    {
        float* ring = arena.Take<float>(past.Length);
        for (int i = 0; i < past.Length; i++) ring[i] = (float)(state[i % StateLength] * (i % StateLength < 2 * Lanes ? gain : 1));
        return ring;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReadIdeal(double* state, float* rows, int stride)
    {
        foreach ((int row, _) in inputs)
        {
            double* from = state + row;
            for (int i = 0; i < Lanes; i += 2 * TD.Count) TD.Narrow(TD.Load(from + i), TD.Load(from + i + TD.Count), rows + i);
            rows += stride;
        }
    }

    [MethodImpl(Compile.Loop)]
    public void Recall(float* ring, long clock, float* rows, int stride)
    {
        foreach ((int row, int lag) in inputs)
        {
            // They are moved as doubles, two singles at a time: only bits are copied.
            double* from = (double*)(past.Slot(ring, clock - lag) + row);
            for (int i = 0; i < Lanes / 2; i += TD.Count) TD.Store(TD.Load(from + i), (double*)rows + i);
            rows += stride;
        }
    }

    /// <summary>Where the readings of the interval that follows an event belong.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float* NextSlot(float* ring, long clock) => past.Slot(ring, clock + 1);

    /// <summary>Takes one mode's readings of the interval that follows an event, once the trap has moved.</summary>
    [MethodImpl(Compile.Loop)]
    public void Record(double* state, float* kicks, float* ring, long clock)
    {
        float* slot = NextSlot(ring, clock);
        TD a11 = TD.Splat(a.M11), a12 = TD.Splat(a.M12), a21 = TD.Splat(a.M21), a22 = TD.Splat(a.M22), scale = TD.Splat(gain);
        for (int i = 0, j = TD.Count; i < Lanes; i += 2 * TD.Count, j += 2 * TD.Count)
        {
            TD trapI = TD.Load(state + StateLength + 2 * Lanes + i), yI = TD.Load(state + i) - trapI, vI = TD.Load(state + Lanes + i);
            TD trapJ = TD.Load(state + StateLength + 2 * Lanes + j), yJ = TD.Load(state + j) - trapJ, vJ = TD.Load(state + Lanes + j);
            TD xI = TD.Fma(a11, yI, TD.Fma(a12, vI, TD.Widen(kicks + i))) + trapI;
            TD xJ = TD.Fma(a11, yJ, TD.Fma(a12, vJ, TD.Widen(kicks + j))) + trapJ;
            vI = TD.Fma(a21, yI, TD.Fma(a22, vI, TD.Widen(kicks + Lanes + i)));
            vJ = TD.Fma(a21, yJ, TD.Fma(a22, vJ, TD.Widen(kicks + Lanes + j)));
            TD.Narrow(scale * xI, scale * xJ, slot + i);
            TD.Narrow(scale * vI, scale * vJ, slot + Lanes + i);
            TD.Narrow(trapI, trapJ, slot + 2 * Lanes + i);
        }
    }
}
