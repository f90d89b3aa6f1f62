using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Physics.Formulas;

/// <summary>Rewrites a formula for the kernel: little work that depends on the particle, and only operations that a register has.</summary>
internal static class Lowering
{
    private const int LargestUnrolledPower = 1024;

    /// <summary>Gathers what depends on the controls alone into whole terms, which need computing only when the controls change.</summary>
    public static Term Gather(Term root, StateLayout layout) => Rewrite(root, (term, operands) => term.Operation switch
    {
        _ when !term.Moves => term,
        Operation.Sign when SignAsChoice(operands[0], layout) is { } choice => choice,
        Operation.Divide when !operands[1].Moves => GatherProduct(term.Graph.Number(1) / operands[1], operands[0]),
        Operation.Multiply when !operands[0].Moves => GatherProduct(operands[0], operands[1]),
        Operation.Multiply when !operands[1].Moves => GatherProduct(operands[1], operands[0]),
        _ => GatherChoice(Copy(term, operands)),
    });

    /// <summary>Replaces each largest term that depends on the controls alone by a control of its own, and lists those terms.</summary>
    public static Term Hoist(Term root, List<Term> hoisted)
    {
        Term Slot(Term term)
        {
            if (term.Moves || term.IsNumber) return term;
            if (term.Operation == Operation.Less)
            {
                // A table holds numbers, and no conditions.
                Term flag = Algebra.Choose(term, term.Graph.Number(1), term.Graph.Number(0));
                return Exactly(Operation.Less, term.Graph.Number(0), Slot(flag));
            }

            if (!hoisted.Contains(term)) hoisted.Add(term);
            return term.Graph.Leaf(Operation.Control, hoisted.IndexOf(term));
        }

        if (!root.Moves) return Slot(root);
        return Rewrite(root, (term, operands) => term.Moves ? Copy(term, [.. operands.Select(Slot)]) : term);
    }

    /// <summary>Spells out powers and functions, and fuses products into sums.</summary>
    public static Term Expand(Term root) => Rewrite(root, (term, operands) => term.Operation switch
    {
        Operation.Power => Power(operands[0], operands[1]),
        Operation.Sign => Sign(operands[0]),
        Operation.Exp => KernelFunctions.Exp(operands[0]),
        Operation.Log => KernelFunctions.Log(operands[0]),
        Operation.Sin => KernelFunctions.Sin(operands[0]),
        Operation.Cos => KernelFunctions.Cos(operands[0]),
        Operation.Tanh => KernelFunctions.Tanh(operands[0]),
        Operation.Add when operands[0].Operation == Operation.Multiply => Fma(operands[0][0], operands[0][1], operands[1]),
        Operation.Add when operands[1].Operation == Operation.Multiply => Fma(operands[1][0], operands[1][1], operands[0]),
        _ => Copy(term, operands),
    });

    /// <summary>
    /// For a noisy position q, writes the sign of q − c as a choice between −1 and 1. It is 0 at a single point, where a particle is with
    /// probability zero: only rounding would put one there.
    /// </summary>
    private static Term? SignAsChoice(Term argument, StateLayout layout)
    {
        TermGraph graph = argument.Graph;
        Term Choice(Term low, Term high) => Algebra.IfLess(low, high, graph.Number(-1), graph.Number(1));
        if (layout.IsNoisyPosition(argument)) return Choice(argument, graph.Number(0));
        if (argument.Operation is not (Operation.Add or Operation.Subtract)) return null;
        if (!argument.Operands.Any(layout.IsNoisyPosition) || argument.Operands.All(operand => operand.Moves)) return null;
        if (argument.Operation == Operation.Subtract) return Choice(argument[0], argument[1]);
        return Choice(argument.Operands.First(layout.IsNoisyPosition), -argument.Operands.First(operand => !operand.Moves));
    }

    /// <summary>a (b y) becomes (a b) y.</summary>
    private static Term GatherProduct(Term still, Term moving) => moving.Operation == Operation.Multiply && !moving[0].Moves
        ? Product(still * moving[0], moving[1])
        : GatherChoice(Product(still, moving));

    /// <summary>f(condition ? a : b, c) becomes condition ? f(a, c) : f(b, c), if only the condition depends on the particle.</summary>
    private static Term GatherChoice(Term term)
    {
        Term[] moving = [.. term.Operands.Where(operand => operand.Moves)];
        if (moving.Length == 0 || term.Operation is Operation.Less or Operation.Choose) return term;
        bool IsSameChoice(Term operand) =>
            operand.Operation == Operation.Choose && operand[0] == moving[0][0] && !operand[1].Moves && !operand[2].Moves;
        if (!moving.All(IsSameChoice)) return term;

        Term Branch(int side) =>
            Algebra.Apply(term.Operation, [.. term.Operands.Select(operand => operand.Moves ? operand[side] : operand)]);
        return Exactly(Operation.Choose, moving[0][0], Branch(1), Branch(2));
    }

    private static Term Sign(Term a)
    {
        Term zero = a.Graph.Number(0);
        return Algebra.IfLess(a, zero, a.Graph.Number(-1), Algebra.IfLess(zero, a, a.Graph.Number(1), zero));
    }

    private static Term Power(Term a, Term exponent)
    {
        Term one = a.Graph.Number(1);
        double size = Math.Abs(exponent.Value);
        if (!exponent.IsNumber || !double.IsInteger(2 * size) || size > LargestUnrolledPower) return GeneralPower(a, exponent);

        Term product = double.IsInteger(size) ? one : Exactly(Operation.Sqrt, a);
        for (int rest = (int)size; rest > 0; rest /= 2)
        {
            if (rest % 2 == 1) product = product == one ? a : Product(product, a);
            a = Product(a, a);
        }

        return exponent.Value < 0 ? Exactly(Operation.Divide, one, product) : product;
    }

    /// <summary>exp(b log |a|). Below zero the sign is that of a whole power, and any other power is NaN.</summary>
    private static Term GeneralPower(Term a, Term exponent)
    {
        TermGraph graph = a.Graph;
        Term zero = graph.Number(0);
        Term size = KernelFunctions.Exp(Product(exponent, KernelFunctions.Log(Exactly(Operation.Abs, a))));
        Term shifted = Sum(exponent, graph.Number(KernelFunctions.Rounder));
        Term fraction = Difference(Difference(shifted, graph.Number(KernelFunctions.Rounder)), exponent);
        Term signed = KernelFunctions.NegateIfOdd(size, shifted);
        Term belowZero = Algebra.IfLess(zero, Exactly(Operation.Abs, fraction), graph.Number(double.NaN), signed);
        Term power = Algebra.IfLess(a, zero, belowZero, size);
        return Algebra.IfLess(zero, Algebra.Apply(Operation.Abs, exponent), power, graph.Number(1));
    }
}
