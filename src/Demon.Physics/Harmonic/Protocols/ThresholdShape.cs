using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Protocols;

/// <summary>Parameters h and L: the trap starts at L, jumps to −L when x &lt; −h, and back when x &gt; h.</summary>
internal sealed record ThresholdShape() : ProtocolShape([Input.X, Input.Trap])
{
    public override int ParameterCount => 2;

    public override double InitialTrap(ReadOnlySpan<double> parameters) => parameters[1];

    public override void Step(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs, Span<double> state, Span<double> outputs)
    {
        double threshold = parameters[0];
        double location = parameters[1];
        double x = inputs[0];
        double trap = inputs[1];

        // By its sign and not its value, since a limit of travel may have kept the trap short of L.
        bool onMinusSide = trap * location < 0;
        if (onMinusSide) outputs[0] = x > threshold ? location : -location;
        else outputs[0] = x < -threshold ? -location : location;
    }

    public override Rule CreateRule<TF>(Arena arena) => new ThresholdRule<TF>(arena, this);
}

internal sealed unsafe class ThresholdRule<TF>(Arena arena, ThresholdShape shape) : Rule(arena, shape)
    where TF : unmanaged, ISimd<TF, float>
{
    [MethodImpl(Compile.Loop)]
    public override void Apply(float* weights)
    {
        TF threshold = TF.Splat(weights[0]);
        TF minusThreshold = TF.Splat(-weights[0]);
        TF location = TF.Splat(weights[1]);
        TF minusLocation = TF.Splat(-weights[1]);
        for (int lane = 0; lane < Lanes; lane += TF.Count)
        {
            TF x = TF.Load(Inputs + lane);
            TF side = TF.Load(Inputs + Lanes + lane) * location;
            TF fromMinusSide = TF.IfLess(threshold, x, location, minusLocation);
            TF fromPlusSide = TF.IfLess(x, minusThreshold, minusLocation, location);
            TF.Store(TF.IfLess(side, default, fromMinusSide, fromPlusSide), Output + lane);
        }
    }
}
