using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems.Starts;

namespace Demon.Systems.Kernel;

/// <summary>Draws the starts and the noise of a batch. This plain sampler makes all lanes independent, as a measurement needs.</summary>
internal unsafe class Sampler : IDisposable
{
    protected const int Lanes = Ensemble.Lanes;

    // About so many rows are drawn at once. They fit the first-level cache.
    private const int UsualRows = 64;

    // A rest takes four substeps at once, and each of 32 switches has two rows in each.
    private const int MostRows = 256;

    private readonly GaussianFiller fill;
    private readonly float* buffer;
    private ulong uniformState;
    private int filled;
    private int used;

    public Sampler(ulong key, int bits)
    {
        uniformState = ~key;
        buffer = Arena.Rows<float>(MostRows);
        fill = VectorWidth.Of(bits).CreateGaussians(Arena, key);
    }

    /// <summary>Its noise has the true distribution, so what is drawn from it needs no weight.</summary>
    public virtual Sampler Undistorted => this;

    protected Arena Arena { get; } = new();

    /// <summary>Says for how many substeps to take the noise at once, if each has so many rows.</summary>
    public static int SubstepsAtOnce(int noises) => Math.Max(1, UsualRows / Math.Max(1, noises));

    /// <summary>Is told that new trajectories begin.</summary>
    public virtual void Begin()
    {
    }

    /// <summary>Gives rows of new standard normal numbers, which last until the next call.</summary>
    [MethodImpl(Compile.Loop)]
    public virtual float* Take(int rows)
    {
        if (used + rows > filled)
        {
            // It draws as many as further requests of this size will use up.
            filled = SubstepsAtOnce(rows) * rows;
            used = 0;
            Fill(buffer, filled);
        }

        used += rows;
        return buffer + (used - rows) * Lanes;
    }

    /// <summary>Fills a row with exponentially distributed numbers. Half the sum of two squared normal numbers is one.</summary>
    [MethodImpl(Compile.Loop)]
    public void FillExponential(float* row)
    {
        float* normal = Undistorted.Take(2);
        Rows.Fill(row, 0);
        Rows.Add(row, 0.5, normal, normal);
        Rows.Add(row, 0.5, normal + Lanes, normal + Lanes);
    }

    /// <summary>Fills a row with positions in equilibrium.</summary>
    [MethodImpl(Compile.Loop)]
    public virtual void Place(Equilibrium equilibrium, float* positions)
    {
        for (int lane = 0; lane < Lanes; lane++) positions[lane] = (float)equilibrium.Quantile(NextUniform());
    }

    /// <summary>Writes, for each trajectory that has just ended, its true probability over that with which it was drawn.</summary>
    public virtual void Weights(Span<double> weights) => weights.Fill(1);

    /// <summary>It lies between 0 and 1, and far enough from both that a share and its complement stay so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextUniform() => SplitMix64.NextUniform(ref uniformState);

    public virtual void Dispose() => Arena.Dispose();

    [MethodImpl(Compile.Loop)]
    protected virtual void Fill(float* rows, int count) => fill(rows, (count + 1) / 2, 1, 0, 1);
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
        // Each half of a drawn row makes one row. Going backwards overwrites only what has been used.
        base.Fill(rows, (count + 1) / 2);
        for (int row = count - 1; row >= 0; row--) Rows.Mirror(rows + row * (Lanes / 2), rows + row * Lanes);
    }
}
