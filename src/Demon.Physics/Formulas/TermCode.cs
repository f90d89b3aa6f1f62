using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Formulas;

/// <summary>Says which vector instruction computes each operation of an expanded formula.</summary>
internal static class TermCode
{
    public static Operand Compute(this VectorCode code, Term term, Operand[] operands) => (term.Operation, operands) switch
    {
        (Operation.Add, [var a, var b]) => a + b,
        (Operation.Subtract, [var a, var b]) => a - b,
        (Operation.Multiply, [var a, var b]) => a * b,
        (Operation.Divide, [var a, var b]) => a / b,
        (Operation.Xor, [var a, var b]) => a ^ b,
        (Operation.Abs, [var a]) => code.Abs(a),
        (Operation.Sqrt, [var a]) => code.Sqrt(a),
        (Operation.Less, [var a, var b]) => code.Less(a, b),
        (Operation.Choose, [var mask, var a, var b]) => code.Choose(mask, a, b),
        (Operation.Fma, [var a, var b, var c]) => code.Fma(a, b, c),
        (Operation.SubtractBits, [var a, var b]) => code.SubtractBits(a, b),
        (Operation.ShiftLeft, [var a]) => code.ShiftLeft(a, term.Index),
        (Operation.ShiftRight, [var a]) => code.ShiftRight(a, term.Index),
        (Operation.FromBits, [var a]) => code.FromBits(a),
        _ => throw new ArgumentException($"A register has no {term.Operation}. Expand the formula first."),
    };
}
