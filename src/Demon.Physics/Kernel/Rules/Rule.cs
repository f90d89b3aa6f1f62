using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

/// <summary>A <see cref="ProtocolShape"/> on vectors, in single precision: from rows of inputs to a row of trap positions.</summary>
internal abstract unsafe class Rule(Arena arena, ProtocolShape shape, int stride = Ensemble.Lanes)
{
    protected const int Lanes = Ensemble.Lanes;

    /// <summary>The distance from one row to the next. The rule may use what lies beyond the lanes.</summary>
    public int Stride { get; } = stride;

    public float* Inputs { get; } = arena.Take<float>(shape.Inputs.Count * stride);

    public float* Output { get; } = arena.Take<float>(stride);

    public static Rule For<TF>(Arena arena, ProtocolShape shape)
        where TF : unmanaged, ISimd<TF, float> => shape switch
        {
            LinearShape linear => new LinearRule<TF>(arena, linear),
            ThresholdShape threshold => new ThresholdRule<TF>(arena, threshold),
            NetworkShape network => new NetworkRule<TF>(arena, network),
            TableShape table => new TableRule<TF>(arena, table),
            _ => throw new ArgumentException($"The kernel has no rule for {shape.GetType().Name}."),
        };

    /// <summary>The parameters as <see cref="Apply"/> wants them.</summary>
    public virtual float* Prepare(Arena memory, ReadOnlySpan<double> parameters) => memory.Singles(parameters);

    public abstract void Apply(float* weights);
}
