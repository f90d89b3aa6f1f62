using System.Reflection.Emit;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Formulas;

/// <summary>
/// Turns a <see cref="LaneProgram"/> into machine code. It emits arithmetic on the rows that it is given and nothing else, whatever
/// the formula. The state stays in registers from the first step to the last, and several registers of lanes go side by side to hide
/// the latency of each operation.
/// </summary>
internal sealed class LoopCompiler
{
    private const int RowBytes = Ensemble.Lanes * sizeof(float);

    // A longer program has enough independent work in one register, and four copies would only be slow to compile.
    private const int LongestUnrolled = 150;

    private readonly LaneProgram program;
    private readonly ILGenerator code;
    private readonly VectorCode vectors;
    private readonly int registerBytes;
    private readonly int registers;
    private readonly Term[] states;

    // These hold the terms computed so far, for each register of lanes.
    private readonly Dictionary<(Term Term, int Register), LocalBuilder> locals = [];
    private readonly LocalBuilder laneOffset;
    private readonly LocalBuilder state;
    private readonly LocalBuilder previous;
    private readonly LocalBuilder controls;
    private readonly LocalBuilder settings;
    private readonly LocalBuilder noise;

    private LoopCompiler(LaneProgram program, ILGenerator code, int bits)
    {
        this.program = program;
        this.code = code;
        vectors = new VectorCode(code, bits);
        registerBytes = bits / 8;
        List<Term> terms =
            TermGraph.InOrder(program.AtStep.Concat(program.AtSubstep).SelectMany(entry => (Term[])[entry.Key, entry.Value]));
        registers = terms.Count <= LongestUnrolled ? 4 : 1;
        states = [.. terms.Where(term => term.Operation == Operation.State)];
        laneOffset = code.DeclareLocal(typeof(nint));
        state = code.DeclareLocal(typeof(nint));
        previous = code.DeclareLocal(typeof(nint));
        controls = code.DeclareLocal(typeof(nint));
        settings = code.DeclareLocal(typeof(nint));
        noise = code.DeclareLocal(typeof(nint));
    }

    private enum Parameter : short
    {
        // The first is the unused target of the delegate, which is quicker to call with one than without.
        State = 1,
        Previous,
        Controls,
        Settings,
        Noise,
        Steps,
        Substeps,
    }

    public static LaneLoop Compile(LaneProgram program, int bits)
    {
        bool stepIsNoisy = TermGraph.InOrder(program.AtStep.Values).Any(term => term.Operation == Operation.Noise);
        if (stepIsNoisy) throw new ArgumentException("Only a substep has noise.", nameof(program));
        Type row = typeof(float).MakePointerType();
        Type[] parameters = [typeof(object), row, row, row, row, row, typeof(nint), typeof(nint)];
        var method = new DynamicMethod("Formula", typeof(void), parameters, typeof(LoopCompiler).Module) { InitLocals = false };
        new LoopCompiler(program, method.GetILGenerator(), bits).EmitLanes();
        return method.CreateDelegate<LaneLoop>(new object());
    }

    private void EmitLanes()
    {
        code.Emit(OpCodes.Ldc_I4_0);
        code.Emit(OpCodes.Conv_I);
        code.Emit(OpCodes.Stloc, laneOffset);
        Label nextLanes = code.DefineLabel();
        code.MarkLabel(nextLanes);
        Point(state, Parameter.State, atLane: true);
        Point(previous, Parameter.Previous, atLane: program.SharedControls is null);
        Point(controls, Parameter.Controls, atLane: program.SharedControls is null);
        Point(settings, Parameter.Settings, atLane: false);
        Point(noise, Parameter.Noise, atLane: true);

        for (int register = 0; register < registers; register++) Define(states, register);
        Repeat(Parameter.Steps, EmitStep);
        foreach (Term row in program.AtStep.Keys.Union(program.AtSubstep.Keys))
        {
            for (int register = 0; register < registers; register++)
                vectors.Store(ValueOf(row, register), AddressOf(state, row.Index, register));
        }

        Advance(laneOffset, registers * registerBytes);
        code.Emit(OpCodes.Ldloc, laneOffset);
        code.Emit(OpCodes.Ldc_I4, RowBytes);
        code.Emit(OpCodes.Conv_I);
        code.Emit(OpCodes.Blt, nextLanes);
        code.Emit(OpCodes.Ret);
    }

    private void EmitStep()
    {
        Assign(program.AtStep);
        Term[] still = [.. TermGraph.InOrder(program.AtSubstep.Values).Where(term => !term.Moves)];
        for (int register = 0; register < registers; register++) Define(still, register);
        Repeat(Parameter.Substeps, () =>
        {
            Assign(program.AtSubstep);
            Advance(noise, program.Noises * RowBytes);
        });
        Advance(previous, (program.SharedControls ?? 0) * sizeof(float));
        Advance(controls, (program.SharedControls ?? 0) * sizeof(float));
    }

    private void Assign(Dictionary<Term, Term> assignments)
    {
        List<Term> terms = TermGraph.InOrder(assignments.Values);
        for (int register = 0; register < registers; register++)
        {
            Define(terms, register);
            foreach (Term value in assignments.Values) ValueOf(value, register).Push();
            foreach (Term row in assignments.Keys.Reverse()) code.Emit(OpCodes.Stloc, locals[(row, register)]);

            // What was computed from the old state no longer holds.
            foreach (Term term in terms.Where(term => term.Moves && term.Operation != Operation.State)) locals.Remove((term, register));
        }
    }

    /// <summary>Computes those of the terms that are not in a local yet.</summary>
    private void Define(IEnumerable<Term> terms, int register)
    {
        foreach (Term term in terms.Where(term => !term.IsNumber && !locals.ContainsKey(Key(term, register))))
        {
            switch (term.Operation)
            {
                case Operation.State:
                    LoadRow(state, term.Index, register);
                    break;
                case Operation.Noise:
                    LoadRow(noise, term.Index, register);
                    break;
                case Operation.Setting:
                    LoadNumber(settings, term.Index);
                    break;
                case Operation.Control or Operation.PreviousControl:
                    LocalBuilder source = term.Operation == Operation.Control ? controls : previous;
                    if (program.SharedControls is null) LoadRow(source, term.Index, register);
                    else LoadNumber(source, term.Index);
                    break;
                default:
                    vectors.Compute(term, [.. term.Operands.Select(operand => ValueOf(operand, register))]).Push();
                    break;
            }

            LocalBuilder local = code.DeclareLocal(vectors.Register);
            code.Emit(OpCodes.Stloc, local);
            locals[Key(term, register)] = local;
        }
    }

    /// <summary>A term that is the same in all lanes needs one register only.</summary>
    private (Term, int) Key(Term term, int register)
    {
        bool shared = term.Operation == Operation.Setting || (!term.Moves && program.SharedControls is not null);
        return (term, shared ? 0 : register);
    }

    private Operand ValueOf(Term term, int register) =>
        term.IsNumber ? vectors.Splat((float)term.Value) : vectors.Local(locals[Key(term, register)]);

    private Address AddressOf(LocalBuilder rows, int row, int register) => new(rows, row * Ensemble.Lanes + register * vectors.Count);

    private void LoadRow(LocalBuilder rows, int row, int register) => vectors.Load(AddressOf(rows, row, register)).Push();

    private void LoadNumber(LocalBuilder numbers, int index) => vectors.Splat(new Address(numbers, index)).Push();

    private void Repeat(Parameter count, Action body)
    {
        LocalBuilder left = code.DeclareLocal(typeof(nint));
        Label start = code.DefineLabel();
        Label end = code.DefineLabel();
        Point(left, count, atLane: false);
        code.Emit(OpCodes.Ldloc, left);
        code.Emit(OpCodes.Brfalse, end);
        code.MarkLabel(start);
        body();
        Advance(left, -1);
        code.Emit(OpCodes.Ldloc, left);
        code.Emit(OpCodes.Brtrue, start);
        code.MarkLabel(end);
    }

    private void Point(LocalBuilder local, Parameter parameter, bool atLane)
    {
        code.Emit(OpCodes.Ldarg_S, (byte)parameter);
        if (atLane)
        {
            code.Emit(OpCodes.Ldloc, laneOffset);
            code.Emit(OpCodes.Add);
        }

        code.Emit(OpCodes.Stloc, local);
    }

    private void Advance(LocalBuilder local, int amount)
    {
        code.Emit(OpCodes.Ldloc, local);
        code.Emit(OpCodes.Ldc_I4, amount);
        code.Emit(OpCodes.Conv_I);
        code.Emit(OpCodes.Add);
        code.Emit(OpCodes.Stloc, local);
    }
}
