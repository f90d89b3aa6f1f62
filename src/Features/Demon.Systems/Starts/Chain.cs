using Demon.Systems.Kernel;

namespace Demon.Systems.Starts;

/// <summary>A chain of random moves leads any state towards the steady one. Its rows begin with those of the layout.</summary>
internal abstract unsafe class Chain
{
    public abstract int Rows { get; }

    /// <summary>Gives a chain whose moves suit these states.</summary>
    public virtual Chain AdaptedTo(IReadOnlyList<double[]> states) => this;

    public abstract void Advance(float* rows, Sampler noise, long moves, int refinement, CancellationToken cancellation);
}
