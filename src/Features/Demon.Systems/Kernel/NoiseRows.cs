using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems.Model;

namespace Demon.Systems.Kernel;

/// <summary>
/// The randomness of a batch. For a measurement all lanes are independent. For a search they are paired: lane i + 32 has the opposite noise
/// of lane i, and the starts are spread evenly over the equilibrium. Whatever is linear in the noise then has none.
/// </summary>
internal unsafe class NoiseRows : IDisposable
{
    /// <summary>The most rows that can be taken at once. They fit the first-level cache.</summary>
    public const int Capacity = 64;

    private const int Lanes = Ensemble.Lanes;

    private readonly GaussianFiller fill;
    private readonly bool paired;
    private readonly float* buffer;
    private ulong uniformState;
    private int filled;
    private int used;

    public NoiseRows(ulong key, int bits, bool paired)
    {
        this.paired = paired;
        uniformState = ~key;
        buffer = Arena.Rows<float>(Capacity);
        fill = VectorWidth.Of(bits).CreateGaussians(Arena, key);
    }

    protected Arena Arena { get; } = new();

    /// <summary>Rows of new standard normal numbers, which last until the next call.</summary>
    [MethodImpl(Compile.Loop)]
    public virtual float* Take(int rows)
    {
        if (used + rows > filled)
        {
            // As many as further requests of this size will use up.
            filled = Capacity / rows * rows;
            used = 0;
            fill(buffer, (filled + 1) / 2, 1, 0, 1);
            for (int row = 0; paired && row < filled; row++) Rows.Mirror(buffer + row * Lanes);
        }

        used += rows;
        return buffer + (used - rows) * Lanes;
    }

    /// <summary>Fills a row with positions in equilibrium.</summary>
    [MethodImpl(Compile.Loop)]
    public virtual void Place(Equilibrium equilibrium, float* positions)
    {
        for (int lane = 0; lane < (paired ? Lanes / 2 : Lanes); lane++)
        {
            double share = paired ? (lane + NextUniform()) / Lanes : NextUniform();
            positions[lane] = (float)equilibrium.Quantile(share);
            if (paired) positions[lane + Lanes / 2] = (float)equilibrium.Quantile(1 - share);
        }
    }

    public virtual void Dispose() => Arena.Dispose();

    /// <summary>Between 0 and 1, and far enough from both that a share and its complement stay so. It is SplitMix64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double NextUniform() => SplitMix64.NextUniform(ref uniformState);
}
