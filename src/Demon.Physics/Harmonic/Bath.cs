using System.Runtime.CompilerServices;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Harmonic;

/// <summary>The randomness of one block of events. It does not depend on the protocol, so all ensembles of an engine share it.</summary>
internal sealed unsafe class Bath<TF>
    where TF : unmanaged, ISimd<TF, float>
{
    private const int Lanes = Ensemble.Lanes;
    private const int Rows = 2 * Engine.Block;

    private readonly Gaussians<TF> gaussians;

    // The roots of the covariances of the kick before the reading, of the kick after it, and of the sensors' noise.
    private readonly Matrix2 early;
    private readonly Matrix2 late;
    private readonly Matrix2 sensors;

    // The mean motion from the reading to the end of the interval.
    private readonly Matrix2 carry;
    private readonly bool split;
    private readonly bool noisy;

    public Bath(Arena arena, Apparatus apparatus, ulong key)
    {
        (Propagator before, Propagator after) = Propagator.AroundReading(apparatus);
        early = before.S.Root;
        late = after.S.Root;
        carry = after.A;
        sensors = new Matrix2(apparatus.PositionNoise, 0, 0, apparatus.VelocityNoise);
        split = after != Propagator.Still;
        noisy = sensors != default;
        gaussians = new Gaussians<TF>(arena, key);
        Start = arena.Rows<float>(2);
        gaussians.Fill(Start, 1);
        Early = arena.Rows<float>(Rows);
        Kicks = split ? arena.Rows<float>(Rows) : Early;
        ReadingKicks = noisy ? arena.Rows<float>(Rows) : Early;
    }

    /// <summary>A row of y and one of v, in thermal equilibrium.</summary>
    public float* Start { get; }

    /// <summary>For each interval, rows of what the bath adds to y and to v.</summary>
    public float* Kicks { get; }

    /// <summary>For each interval, rows of what the bath and the sensors add to the readings of x and of v.</summary>
    public float* ReadingKicks { get; }

    private float* Early { get; }

    public void Draw()
    {
        Draw(Early, early);
        if (split) AddEarly(Draw(Kicks, late), carry);
        if (noisy) AddEarly(Draw(ReadingKicks, sensors), Matrix2.Identity);
    }

    private float* Draw(float* rows, Matrix2 root)
    {
        gaussians.Fill(rows, Engine.Block, (float)root.M11, (float)root.M21, (float)root.M22);
        return rows;
    }

    [MethodImpl(Compile.Loop)]
    private void AddEarly(float* rows, Matrix2 m)
    {
        TF m11 = TF.Splat((float)m.M11);
        TF m12 = TF.Splat((float)m.M12);
        TF m21 = TF.Splat((float)m.M21);
        TF m22 = TF.Splat((float)m.M22);
        for (int row = 0; row < Rows * Lanes; row += 2 * Lanes)
        {
            for (int i = row; i < row + Lanes; i += TF.Count)
            {
                TF y = TF.Load(Early + i);
                TF v = TF.Load(Early + i + Lanes);
                TF.Store(TF.Fma(m11, y, TF.Fma(m12, v, TF.Load(rows + i))), rows + i);
                TF.Store(TF.Fma(m21, y, TF.Fma(m22, v, TF.Load(rows + i + Lanes))), rows + i + Lanes);
            }
        }
    }
}
