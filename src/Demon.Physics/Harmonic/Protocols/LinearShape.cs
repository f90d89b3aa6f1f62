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
        // Four registers of lanes go side by side, to hide the latency of each operation.
        for (int lane = 0; lane < Lanes; lane += 4 * TF.Count)
        {
            TF a = default, b = default, c = default, d = default;
            float* row = Inputs + lane;
            for (float* weight = weights, end = weights + count; weight < end; weight++, row += Lanes)
            {
                TF gain = TF.Splat(*weight);
                a = TF.Fma(gain, TF.Load(row), a);
                b = TF.Fma(gain, TF.Load(row + TF.Count), b);
                c = TF.Fma(gain, TF.Load(row + 2 * TF.Count), c);
                d = TF.Fma(gain, TF.Load(row + 3 * TF.Count), d);
            }

            float* output = Output + lane;
            TF.Store(a, output);
            TF.Store(b, output + TF.Count);
            TF.Store(c, output + 2 * TF.Count);
            TF.Store(d, output + 3 * TF.Count);
        }
    }
}
