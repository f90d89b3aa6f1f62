using System.Runtime.CompilerServices;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

/// <summary>
/// The kernel of any linear protocol with a state and one output. It works in doubles, since over a short interval its
/// coefficients differ from 1 by less than a single can hold.
/// </summary>
internal sealed unsafe class RecursionRule(Arena arena, ProtocolShape shape) : Rule(arena, shape)
{
    private readonly ProtocolShape shape = shape;
    private readonly int stateLength = shape.StateCount * Lanes;
    private readonly int inputLength = shape.Inputs.Count * Lanes;

    // The next state, and then the output.
    private readonly double* next = arena.Rows<double>(shape.StateCount + 1);

    public override float* Prepare(Arena memory, ReadOnlySpan<double> parameters)
    {
        Block* block = memory.Take<Block>(1);
        block->Map = new RowMap(memory, shape.Coefficients(parameters));
        block->Rows = memory.Take<double>(stateLength + inputLength);
        return (float*)block;
    }

    [MethodImpl(Compile.Loop)]
    public override void Apply(float* weights)
    {
        var block = (Block*)weights;
        RowMap.Widen(Inputs, block->Rows + stateLength, inputLength);
        block->Map.Apply(block->Rows, next);
        RowMap.Copy(next, block->Rows, stateLength);
        RowMap.Narrow(next + stateLength, Output, Lanes);
    }

    /// <summary>What one ensemble has: its coefficients, and rows of its state followed by rows of the inputs.</summary>
    private struct Block
    {
        public RowMap Map;
        public double* Rows;
    }
}
