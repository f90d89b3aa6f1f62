using System.Runtime.CompilerServices;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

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
