using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>
/// A <see cref="FixedController"/> between its converters, as a protocol that the kernel can simulate. Its state says whether it has
/// started, and then holds the controller's memory. It has no parameters, and is never sent to a worker.
/// </summary>
internal sealed record FixedShape(FixedController Controller)
    : ProtocolShape([.. Controller.OfReadings.Select(cascade => new Input(cascade.Sensor))])
{
    public override int ParameterCount => 0;

    public override int StateCount => 1 + Controller.Memory;

    public override void Step(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs, Span<double> state, Span<double> outputs)
    {
        long[] integers = Array.ConvertAll(state.ToArray(), value => (long)value);
        outputs[0] = new Loop(this).Step(inputs, integers);
        for (int i = 0; i < state.Length; i++) state[i] = integers[i];
    }

    public override Rule CreateRule<TF>(Arena arena) => new LaneByLane(arena, this);

    private sealed class Loop(FixedShape shape)
    {
        private readonly FixedController controller = shape.Controller;
        private readonly long[] codes = new long[shape.Inputs.Count];
        private readonly double dacStep = shape.Controller.Converters.Step(Sensor.Trap, shape.Controller.Widths);
        private readonly (double Offset, double Step)[] adcs =
        [
            .. shape.Inputs.Select(input => (
                input.Sensor == Sensor.Position ? shape.Controller.Converters.Offset : 0,
                shape.Controller.Converters.Step(input.Sensor, shape.Controller.Widths))),
        ];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double Step(ReadOnlySpan<double> readings, Span<long> state)
        {
            long full = Converters.FullScale(controller.Widths.Adc);
            for (int i = 0; i < codes.Length; i++)
                codes[i] = Math.Clamp((long)Math.Round((readings[i] + adcs[i].Offset) / adcs[i].Step), -full, full - 1);
            if (state[0] == 0) controller.Reset(codes, state[1..]);
            state[0] = 1;
            return dacStep * controller.Step(codes, state[1..]);
        }
    }

    private sealed unsafe class LaneByLane(Arena arena, FixedShape shape) : Rule(arena, shape)
    {
        private readonly Loop loop = new(shape);
        private readonly double[] readings = new double[shape.Inputs.Count];
        private readonly int stateCount = shape.StateCount;

        public override float* Prepare(Arena memory, ReadOnlySpan<double> parameters) => (float*)memory.Rows<long>(stateCount);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Apply(float* weights)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                for (int i = 0; i < readings.Length; i++) readings[i] = Inputs[i * Stride + lane];
                Output[lane] = (float)loop.Step(readings, new Span<long>((long*)weights + lane * stateCount, stateCount));
            }
        }
    }
}
