using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Demon.Physics.Formulas;

/// <summary>Evaluates terms at one point, in double precision, to the same bits on every machine. Threads may share it.</summary>
internal sealed class Interpreter
{
    private const int Block = 128;

    private readonly Instruction[] instructions;
    private readonly int[] results;

    public Interpreter(params IReadOnlyList<Term> roots)
    {
        List<Term> terms = TermGraph.InOrder(roots);
        Dictionary<Term, int> places = terms.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int Place(Term term, int operand) => operand < term.Operands.Count ? places[term[operand]] : 0;
        Instruction Translate(Term term) => new(term.Operation, term.Value, Place(term, 0), Place(term, 1), Place(term, 2));
        instructions = [.. terms.Select(Translate)];
        results = [.. roots.Select(root => places[root])];
    }

    public int Count => results.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Compute(Operation operation, double a, double b, double c) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Power => PortableMath.Power(a, b),
        Operation.Abs => Math.Abs(a),
        Operation.Sign => (a > 0 ? 1 : 0) - (a < 0 ? 1 : 0),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Exp => PortableMath.Exp(a),
        Operation.Log => PortableMath.Log(a),
        Operation.Sin => PortableMath.Sin(a),
        Operation.Cos => PortableMath.Cos(a),
        Operation.Tanh => PortableMath.Tanh(a),
        Operation.Less => a < b ? 1 : 0,
        Operation.Choose => a != 0 ? b : c,
        _ => throw new ArgumentOutOfRangeException(nameof(operation), operation, "Only the kernel has this operation."),
    };

    /// <summary>Evaluates the only term. The state has a value for each row of its layout.</summary>
    public double At(ReadOnlySpan<double> state, ReadOnlySpan<double> controls)
    {
        double value = 0;
        Evaluate(state, controls, new Span<double>(ref value));
        return value;
    }

    public double[] All(ReadOnlySpan<double> state, ReadOnlySpan<double> controls)
    {
        double[] values = new double[Count];
        Evaluate(state, controls, values);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> state, ReadOnlySpan<double> controls, Span<double> values)
    {
        Span<double> all = stackalloc double[instructions.Length];
        for (int i = 0; i < instructions.Length; i++)
        {
            ref readonly Instruction next = ref instructions[i];
            all[i] = next.Operation switch
            {
                Operation.Number => next.Value,
                Operation.State => state[(int)next.Value],
                Operation.Control => controls[(int)next.Value],
                _ => Compute(next.Operation, all[next.A], all[next.B], all[next.C]),
            };
        }

        for (int i = 0; i < results.Length; i++) values[i] = all[results[i]];
    }

    /// <summary>
    /// Evaluates terms of the controls alone at many places, each instruction for a block of places at a time. The controls come one after
    /// another, each with all its places, and the table gets all the terms of each place in turn.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Tabulate(ReadOnlySpan<double> controls, int places, Span<float> table)
    {
        double[] all = ArrayPool<double>.Shared.Rent(instructions.Length * Block);
        Span<double> BlockOf(int instruction) => all.AsSpan(instruction * Block, Block);
        for (int first = 0; first < places; first += Block)
        {
            int count = Math.Min(Block, places - first);
            for (int i = 0; i < instructions.Length; i++)
            {
                Instruction next = instructions[i];
                if (next.Operation == Operation.Number) BlockOf(i).Fill(next.Value);
                else if (next.Operation == Operation.Control) controls.Slice((int)next.Value * places + first, count).CopyTo(BlockOf(i));
                else ComputeBlock(next.Operation, BlockOf(next.A), BlockOf(next.B), BlockOf(next.C), BlockOf(i)[..count]);
            }

            for (int term = 0; term < results.Length; term++)
            {
                Span<double> values = BlockOf(results[term]);
                for (int place = 0; place < count; place++) table[(first + place) * results.Length + term] = (float)values[place];
            }
        }

        ArrayPool<double>.Shared.Return(all);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ComputeBlock(Operation operation, Span<double> a, Span<double> b, Span<double> c, Span<double> values)
    {
        int i = 0;
        bool hasVectorForm = operation is Operation.Add or Operation.Subtract or Operation.Multiply;
        for (; hasVectorForm && i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            (Vector<double> x, Vector<double> y) = (new(a[i..]), new(b[i..]));
            (operation == Operation.Add ? x + y : operation == Operation.Subtract ? x - y : x * y).CopyTo(values[i..]);
        }

        for (; i < values.Length; i++) values[i] = Compute(operation, a[i], b[i], c[i]);
    }

    private readonly record struct Instruction(Operation Operation, double Value, int A, int B, int C);
}
