using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Protocols;

/// <summary>A gain for each input.</summary>
internal sealed record LinearShape(IReadOnlyList<Input> Inputs) : ProtocolShape(Inputs)
{
    public override int ParameterCount => Inputs.Count;

    public override bool IsLinear => true;

    public override void Step(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs, Span<double> state, Span<double> outputs) =>
        outputs[0] = Dot(parameters, inputs);

    public override Rule CreateRule<TF>(Arena arena) => new LinearRule<TF>(arena, this);
}

internal sealed unsafe class LinearRule<TF>(Arena arena, LinearShape shape) : Rule(arena, shape)
    where TF : unmanaged, ISimd<TF, float>
{
    private readonly int count = shape.Inputs.Count;

    [MethodImpl(Compile.Loop)]
    public override void Apply(float* weights)
    {
        for (int lane = 0; lane < Lanes; lane += Quad<TF>.Count)
        {
            Quad<TF> sum = default;
            sum.AddRows(weights, count, Inputs + lane, Lanes);
            sum.Store(Output + lane);
        }
    }
}
