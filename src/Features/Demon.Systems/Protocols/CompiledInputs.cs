using Demon.Physics.Formulas;
using Demon.Systems.Model;

namespace Demon.Systems.Protocols;

/// <summary>
/// Compiles the inputs of a shape. Its loop works on a block of rows, in which the signals come first and the inputs last. An input that
/// is one signal needs no loop. Threads may share it.
/// </summary>
internal sealed class CompiledInputs
{
    public CompiledInputs(PotentialTask task, ControlShape shape, int bits)
    {
        var formulas = new ProtocolFormulas(task, shape.Free ?? []);
        Term[] inputs = [.. shape.Inputs.Select(formulas.Parse)];
        FirstInput = formulas.Rows;
        Alone = [.. inputs.Select(formulas.Alone)];
        Dictionary<Term, Term> computed = inputs.Index().Where(entry => Alone[entry.Index] is null)
            .ToDictionary(entry => entry.Item.Graph.Leaf(Operation.State, FirstInput + entry.Index), entry => entry.Item);
        Gathered = [.. formulas.SignalsOf(computed.Values)];
        Readings = [.. formulas.SignalsOf(inputs).Select(entry => entry.Signal).Where(signal => signal.Kind == SignalKind.Reading)];
        if (computed.Count == 0) return;

        var lowered = computed.ToDictionary(entry => entry.Key, entry => Lowering.Expand(entry.Value));
        Loop = LoopCompiler.Compile(new LaneProgram(lowered, [], SharedControls: 0), bits);
    }

    public int FirstInput { get; }

    /// <summary>It has the signal of each input that is one, and null for the others.</summary>
    public Signal?[] Alone { get; }

    /// <summary>The loop reads these rows.</summary>
    public (int Row, Signal Signal)[] Gathered { get; }

    public Signal[] Readings { get; }

    /// <summary>Its controls are the free parameters.</summary>
    public LaneLoop? Loop { get; }
}
