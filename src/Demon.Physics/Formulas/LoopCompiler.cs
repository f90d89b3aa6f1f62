using System.Reflection.Emit;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Formulas;

/// <summary>
/// Turns a <see cref="LaneProgram"/> into machine code. It emits arithmetic on the rows that it is given and nothing else, whatever
/// the formula. The state stays in registers where it fits, and several registers of lanes go side by side to hide the latency of
/// each operation.
/// </summary>
internal sealed class LoopCompiler
{
    private const int RowBytes = Ensemble.Lanes * sizeof(float);

    // A longer program has enough independent work in one register, and too many rows for the registers. Its state stays in memory.
    private const int LongestUnrolled = 150;

    private readonly LaneProgram program;
    private readonly ILGenerator code;
    private readonly VectorCode vectors;
    private readonly int registerBytes;

    // So many registers of lanes go side by side: for one protocol, and for all.
    private readonly int ownRegisters;
    private readonly int registers;
    private readonly bool isLong;

    // These rows stay in registers from the first step to the last.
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
        isLong = terms.Count > LongestUnrolled;

        // The 16 registers of AVX2 cannot hold enough states to hide the latency. So eight go side by side there, from memory.
        bool hasFewRegisters = bits == 256;
        ownRegisters = isLong ? 1 : hasFewRegisters ? 8 : 4;
        registers = program.Second is null ? ownRegisters : 2 * ownRegisters;
        states = isLong || hasFewRegisters ? [] : [.. terms.Where(term => term.Operation == Operation.State)];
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
        List<Term> all = TermGraph.InOrder([.. program.AtStep.Values, .. program.AtSubstep.Values]);
        Define(all.Where(term => !term.Moves && !term.ReadsControls), register: 0);
        Repeat(Parameter.Steps, EmitStep);
        foreach (Term row in program.AtStep.Keys.Union(program.AtSubstep.Keys).Intersect(states))
        {
            for (int register = 0; register < registers; register++)
                vectors.Store(ValueOf(row, register), StateAddress(row.Index, register));
        }

        Advance(laneOffset, ownRegisters * registerBytes);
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
        HashSet<Term> nested = TermOrder.UsedOnce(terms, assignments.Values);
        for (int register = 0; register < registers; register++)
        {
            if (isLong) AssignInTurn(assignments, TermOrder.ShortLived(terms, assignments.Values).Except(nested), register);
            else AssignTogether(assignments, terms.Except(nested), register);

            // What was computed from the old state no longer holds.
            foreach (Term term in terms.Concat(assignments.Keys).Where(term => term.Moves).Except(states)) locals.Remove((term, register));
        }
    }

    /// <summary>All new values are computed before any row is written.</summary>
    private void AssignTogether(Dictionary<Term, Term> assignments, IEnumerable<Term> terms, int register)
    {
        Define(terms, register);
        foreach (Term value in assignments.Values) ValueOf(value, register).Push();
        foreach (Term row in assignments.Keys.Reverse())
        {
            if (states.Contains(row)) code.Emit(OpCodes.Stloc, locals[(row, register)]);
            else vectors.StorePushed(StateAddress(row.Index, register));
        }
    }

    /// <summary>Each row is written as soon as its new value is known. Its old value moves to a local, for the terms that follow.</summary>
    private void AssignInTurn(Dictionary<Term, Term> assignments, IEnumerable<Term> terms, int register)
    {
        ILookup<Term, Term> rows = assignments.ToLookup(entry => entry.Value, entry => entry.Key);
        foreach (Term term in terms)
        {
            if (!term.Moves || term.Operands.Count > 0) Define([term], register);
            foreach (Term row in rows[term])
            {
                Define([row], register);
                vectors.Store(ValueOf(term, register), StateAddress(row.Index, register));
            }
        }
    }

    /// <summary>Computes those of the terms that are not in a local yet.</summary>
    private void Define(IEnumerable<Term> terms, int register)
    {
        foreach (Term term in terms.Where(term => !term.IsNumber && !locals.ContainsKey(Key(term, register))))
        {
            Computed(term, register).Push();
            LocalBuilder local = code.DeclareLocal(vectors.Register);
            code.Emit(OpCodes.Stloc, local);
            locals[Key(term, register)] = local;
        }
    }

    private Operand Computed(Term term, int register)
    {
        LocalBuilder source = term.Operation == Operation.Control ? controls : previous;
        return term.Operation switch
        {
            Operation.State => vectors.Load(StateAddress(term.Index, register)),
            Operation.Noise => vectors.Load(AddressOf(noise, term.Index, register)),
            Operation.Setting => vectors.Splat(new Address(settings, term.Index)),
            Operation.Control or Operation.PreviousControl => program.SharedControls is null
                ? vectors.Load(AddressOf(source, term.Index, register))
                : vectors.Splat(new Address(source, term.Index + (register < ownRegisters ? 0 : program.Second!.Value.Controls))),
            _ => vectors.Compute(term, [.. term.Operands.Select(operand => ValueOf(operand, register))]),
        };
    }

    /// <summary>A term that is the same in all lanes needs one register only, or one for each protocol if it reads the controls.</summary>
    private (Term, int) Key(Term term, int register)
    {
        if (!term.Moves && !term.ReadsControls) return (term, 0);
        return (term, term.Moves || program.SharedControls is null ? register : register / ownRegisters);
    }

    private Operand ValueOf(Term term, int register)
    {
        if (term.IsNumber) return vectors.Splat((float)term.Value);
        return locals.TryGetValue(Key(term, register), out LocalBuilder? local) ? vectors.Local(local) : Computed(term, register);
    }

    private Address AddressOf(LocalBuilder rows, int row, int register) =>
        new(rows, row * Ensemble.Lanes + register % ownRegisters * vectors.Count);

    private Address StateAddress(int row, int register) =>
        AddressOf(state, row, register) + (register < ownRegisters ? 0 : program.Second!.Value.State);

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
