using Demon.Feedback;
using Demon.Physics.Formulas;

namespace Demon.Systems.Exports;

/// <summary>Writes formulas as C, with a constant for each operation.</summary>
internal static class FormulaSource
{
    private static readonly Dictionary<Operation, string> Functions = new()
    {
        [Operation.Power] = "pow",
        [Operation.Sqrt] = "sqrt",
        [Operation.Exp] = "exp",
        [Operation.Log] = "log",
        [Operation.Sin] = "sin",
        [Operation.Cos] = "cos",
        [Operation.Tanh] = "tanh",
    };

    public static bool NeedsMathLibrary(IEnumerable<Term> formulas) =>
        TermGraph.InOrder(formulas).Any(term => Functions.ContainsKey(term.Operation));

    /// <summary>
    /// Gives the declarations, and then an expression for each formula. The caller says what a state or a control is in C.
    /// </summary>
    public static (List<string> Lines, string[] Values) Of(IReadOnlyList<Term> formulas, Func<Term, string> leaf)
    {
        string NameOf(Term term) => term.IsNumber ? CSource.Real(term.Value) : term.Operands.Count == 0 ? leaf(term) : $"f{term.Id}";
        List<string> lines =
        [
            .. TermGraph.InOrder(formulas).Where(term => term.Operands.Count > 0)
                .Select(term => $"const demon_real {NameOf(term)} = {Expression(term.Operation, [.. term.Operands.Select(NameOf)])};"),
        ];
        return (lines, [.. formulas.Select(NameOf)]);
    }

    private static string Expression(Operation operation, string[] operands) => (operation, operands) switch
    {
        (Operation.Add, [var a, var b]) => $"{a} + {b}",
        (Operation.Subtract, [var a, var b]) => $"{a} - {b}",
        (Operation.Multiply, [var a, var b]) => $"{a} * {b}",
        (Operation.Divide, [var a, var b]) => $"{a} / {b}",
        (Operation.Abs, [var a]) => $"{a} < 0 ? -{a} : {a}",
        (Operation.Sign, [var a]) => $"(demon_real)(({a} > 0) - ({a} < 0))",
        (Operation.Less, [var a, var b]) => $"(demon_real)({a} < {b})",
        (Operation.Choose, [var condition, var a, var b]) => $"{condition} > 0 ? {a} : {b}",
        _ => $"(demon_real){Functions[operation]}({string.Join(", ", operands.Select(operand => $"(double){operand}"))})",
    };
}
