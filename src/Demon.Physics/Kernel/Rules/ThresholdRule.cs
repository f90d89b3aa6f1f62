using System.Runtime.CompilerServices;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

internal sealed unsafe class ThresholdRule<TF>(Arena arena, ThresholdShape shape) : Rule(arena, shape)
    where TF : unmanaged, ISimd<TF, float>
{
    [MethodImpl(Compile.Loop)]
    public override void Apply(float* weights)
    {
        TF h = TF.Splat(weights[0]), minusH = TF.Splat(-weights[0]), l = TF.Splat(weights[1]), minusL = TF.Splat(-weights[1]);
        for (int lane = 0; lane < Lanes; lane += TF.Count)
        {
            TF x = TF.Load(Inputs + lane), side = TF.Load(Inputs + Lanes + lane) * l;
            TF.Store(TF.IfLess(side, default, TF.IfLess(h, x, l, minusL), TF.IfLess(x, minusH, minusL, l)), Output + lane);
        }
    }
}
