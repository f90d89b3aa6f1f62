using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;

namespace Demon.Physics.Formulas;

/// <summary>
/// Emits operations on registers of singles. Each is exact or correctly rounded and none mixes lanes, so the width cannot show in a
/// result. They are the runtime's intrinsics themselves: through wrappers a long formula would exhaust the compiler's inlining.
/// </summary>
internal sealed class VectorInstructions
{
    private readonly ILGenerator code;
    private readonly Type functions;
    private readonly Type integers;

    public VectorInstructions(ILGenerator code, int bits)
    {
        this.code = code;
        (functions, Register, integers) = bits switch
        {
            512 => (typeof(Vector512), typeof(Vector512<float>), typeof(Vector512<int>)),
            256 => (typeof(Vector256), typeof(Vector256<float>), typeof(Vector256<int>)),
            128 => (typeof(Vector128), typeof(Vector128<float>), typeof(Vector128<int>)),
            _ => throw new ArgumentOutOfRangeException(nameof(bits)),
        };
    }

    public Type Register { get; }

    /// <summary>From the single on the stack to a register full of it.</summary>
    public void Splat() => Call(functions, "Create", typeof(float));

    public void Load() => code.Emit(OpCodes.Call, Generic("Load"));

    /// <summary>Takes a register and then an address.</summary>
    public void Store() => code.Emit(OpCodes.Call, Generic("Store"));

    /// <summary>Computes a term. The callback puts an operand on the stack.</summary>
    public void Compute(Term term, Action<Term> push)
    {
        bool onIntegers = term.Operation is Operation.SubtractBits or Operation.ShiftLeft or Operation.ShiftRight or Operation.FromBits;
        foreach (Term operand in term.Operands)
        {
            push(operand);
            if (onIntegers) code.Emit(OpCodes.Call, Generic("AsInt32"));
        }

        if (term.Operation is Operation.ShiftLeft or Operation.ShiftRight) code.Emit(OpCodes.Ldc_I4, term.Index);
        code.Emit(OpCodes.Call, Method(term.Operation));
        if (onIntegers && term.Operation != Operation.FromBits) code.Emit(OpCodes.Call, Generic("AsSingle", typeof(int)));
    }

    private MethodInfo Method(Operation operation) => operation switch
    {
        Operation.Add => Register.GetMethod("op_Addition", [Register, Register])!,
        Operation.Subtract => Register.GetMethod("op_Subtraction", [Register, Register])!,
        Operation.Multiply => Register.GetMethod("op_Multiply", [Register, Register])!,
        Operation.Divide => Register.GetMethod("op_Division", [Register, Register])!,
        Operation.Xor => Register.GetMethod("op_ExclusiveOr", [Register, Register])!,
        Operation.Abs => Generic("Abs"),
        Operation.Sqrt => Generic("Sqrt"),
        Operation.Less => Generic("LessThan"),
        Operation.Choose => Generic("ConditionalSelect"),
        Operation.Fma => functions.GetMethod("FusedMultiplyAdd", [Register, Register, Register])!,
        Operation.SubtractBits => integers.GetMethod("op_Subtraction", [integers, integers])!,
        Operation.ShiftLeft => integers.GetMethod("op_LeftShift")!,
        Operation.ShiftRight => integers.GetMethod("op_RightShift")!,
        Operation.FromBits => functions.GetMethod("ConvertToSingle", [integers])!,
        _ => throw new ArgumentException($"A register has no {operation}. Expand the formula first."),
    };

    private void Call(Type type, string name, params Type[] parameters) => code.Emit(OpCodes.Call, type.GetMethod(name, parameters)!);

    private MethodInfo Generic(string name, Type? element = null) =>
        functions.GetMethods().Single(method => method.Name == name && method.IsGenericMethod).MakeGenericMethod(element ?? typeof(float));
}
