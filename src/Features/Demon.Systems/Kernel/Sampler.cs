using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems.Model;

namespace Demon.Systems.Kernel;

/// <summary>Draws the starts and the noise of a batch. This plain sampler makes all lanes independent, as a measurement needs.</summary>
internal unsafe class Sampler : IDisposable
{
    /// <summary>So many rows can be taken at once. They fit the first-level cache.</summary>
    public const int Capacity = 64;

    protected const int Lanes = Ensemble.Lanes;

    private readonly GaussianFiller fill;
    private readonly float* buffer;
    private ulong uniformState;
    private int filled;
    private int used;

    public Sampler(ulong key, int bits)
    {
        uniformState = ~key;
        buffer = Arena.Rows<float>(Capacity);
        fill = VectorWidth.Of(bits).CreateGaussians(Arena, key);
    }

    protected Arena Arena { get; } = new();

    /// <summary>Gives rows of new standard normal numbers, which last until the next call.</summary>
    [MethodImpl(Compile.Loop)]
    public virtual float* Take(int rows)
    {
        if (used + rows > filled)
        {
            // It draws as many as further requests of this size will use up.
            filled = Capacity / rows * rows;
            used = 0;
            Fill(buffer, filled);
        }

        used += rows;
        return buffer + (used - rows) * Lanes;
    }

    /// <summary>Fills a row with positions in equilibrium.</summary>
    [MethodImpl(Compile.Loop)]
    public virtual void Place(Equilibrium equilibrium, float* positions)
    {
        for (int lane = 0; lane < Lanes; lane++) positions[lane] = (float)equilibrium.Quantile(NextUniform());
    }

    /// <summary>Writes, for each trajectory that has just ended, its true probability over that with which it was drawn.</summary>
    public virtual void Weights(Span<double> weights) => weights.Fill(1);

    public virtual void Dispose() => Arena.Dispose();

    [MethodImpl(Compile.Loop)]
    protected virtual void Fill(float* rows, int count) => fill(rows, (count + 1) / 2, 1, 0, 1);

    /// <summary>It lies between 0 and 1, and far enough from both that a share and its complement stay so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double NextUniform() => SplitMix64.NextUniform(ref uniformState);
}

/// <summary>
/// Lane i + 32 has the opposite noise of lane i, and the starts are spread evenly. Whatever is linear in the noise then has none.
/// </summary>
internal unsafe class PairedSampler(ulong key, int bits) : Sampler(key, bits)
{
    [MethodImpl(Compile.Loop)]
    public override void Place(Equilibrium equilibrium, float* positions)
    {
        for (int lane = 0; lane < Lanes / 2; lane++)
        {
            double share = (lane + NextUniform()) / Lanes;
            positions[lane] = (float)equilibrium.Quantile(share);
            positions[lane + Lanes / 2] = (float)equilibrium.Quantile(1 - share);
        }
    }

    [MethodImpl(Compile.Loop)]
    protected override void Fill(float* rows, int count)
    {
        base.Fill(rows, count);
        for (int row = 0; row < count; row++) Rows.Mirror(rows + row * Lanes);
    }
}
