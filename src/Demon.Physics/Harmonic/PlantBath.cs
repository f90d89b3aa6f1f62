using System.Runtime.CompilerServices;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Harmonic;

/// <summary>What <see cref="Bath{TF}"/> is for one mode, for a plant of any size.</summary>
internal sealed unsafe class PlantBath<TF>
    where TF : unmanaged, ISimd<TF, float>
{
    private const int Lanes = Ensemble.Lanes;

    private readonly Gaussians<TF> gaussians;
    private readonly RowMap fromNormals;
    private readonly int pairs;
    private readonly int length;
    private readonly float* singles;
    private readonly double* normals;
    private readonly double* kicks;

    public PlantBath(Arena arena, Apparatus apparatus, LinearPlant beforeReading, LinearPlant afterReading, ulong key)
    {
        // The columns are normal numbers: one for each sensor, the bath's before the reading, and the bath's after it if time is left.
        int size = beforeReading.Size;
        bool split = apparatus.Delay != apparatus.WholeDelay;
        var map = Matrix.Zero(size + 2, 2 + (split ? 2 : 1) * size);
        Matrix early = beforeReading.Kicks.Root;
        map.Set(0, 2, afterReading.Transition * early);
        if (split) map.Set(0, 2 + size, afterReading.Kicks.Root);
        map.Set(size, 2, apparatus.Gain * (beforeReading.Readout * early));
        for (int sensor = 0; sensor < 2; sensor++) map[size + sensor, sensor] = apparatus.Gain * beforeReading.SensorNoise[sensor];

        fromNormals = new RowMap(arena, map);
        pairs = (map.Columns + 1) / 2;
        length = map.Rows * Lanes;
        singles = arena.Rows<float>(2 * pairs);
        normals = arena.Rows<double>(2 * pairs);
        kicks = arena.Take<double>(Engine.Block * length);
        gaussians = new Gaussians<TF>(arena, key);
        Start = arena.Rows<float>(size);
        gaussians.Fill(Start, beforeReading.Dynamics.ThermalSize / 2);
    }

    /// <summary>Rows of the stretch, with every mode in thermal equilibrium.</summary>
    public float* Start { get; }

    /// <summary>Rows of what one interval of the block adds to the state, and then to the readings of x and of v.</summary>
    public double* Kicks(int step) => kicks + step * length;

    [MethodImpl(Compile.Loop)]
    public void Draw()
    {
        for (int step = 0; step < Engine.Block; step++)
        {
            gaussians.Fill(singles, pairs);
            RowMap.Widen(singles, normals, 2 * pairs * Lanes);
            fromNormals.Apply(normals, Kicks(step));
        }
    }
}
