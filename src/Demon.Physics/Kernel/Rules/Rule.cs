using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

/// <summary>
/// A <see cref="ProtocolShape"/> on vectors: from rows of inputs to rows of outputs, in single precision. One rule serves all the ensembles
/// of an engine in turn, so whatever belongs to one ensemble lies in the block that <see cref="Prepare"/> returns.
/// </summary>
internal abstract unsafe class Rule(Arena arena, ProtocolShape shape, int stride = Ensemble.Lanes)
{
    protected const int Lanes = Ensemble.Lanes;

    /// <summary>The distance from one row to the next. The rule may use what lies beyond the lanes.</summary>
    public int Stride { get; } = stride;

    public float* Inputs { get; } = arena.Take<float>(shape.Inputs.Count * stride);

    public float* Output { get; } = arena.Take<float>(shape.OutputCount * stride);

    /// <summary>
    /// A block for one new ensemble: the parameters as <see cref="Apply"/> wants them, and each lane's state if the protocol has one.
    /// </summary>
    public virtual float* Prepare(Arena memory, ReadOnlySpan<double> parameters) => memory.Singles(parameters);

    /// <summary>Computes one event of the ensemble whose block <see cref="Prepare"/> returned.</summary>
    public abstract void Apply(float* weights);
}
