using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Physics.Formulas;

/// <summary>
/// Builds simplified terms. Numbers are folded, zeros and ones vanish, and a product has at most one numerical factor, which comes first.
/// </summary>
internal static class Algebra
{
    public static Term Add(Term a, Term b)
    {
        if (a.Is(0)) return b;
        if (b.Is(0)) return a;
        (double factorA, Term restA) = SplitFactor(a);
        (double factorB, Term restB) = SplitFactor(b);
        if (restA == restB) return (factorA + factorB) * restA;
        if (factorB == -1) return Difference(a, restB);
        if (factorA == -1) return Difference(b, restA);
        return Sum(a, b);
    }

    public static Term Multiply(Term a, Term b)
    {
        (double factorA, Term restA) = SplitFactor(a);
        (double factorB, Term restB) = SplitFactor(b);
        if (restA.Is(1)) return Scale(factorA * factorB, restB);
        if (restB.Is(1)) return Scale(factorA * factorB, restA);
        return Scale(factorA * factorB, Product(restA, restB));
    }

    public static Term Divide(Term a, Term b)
    {
        if (b.IsNumber) return 1 / b.Value * a;
        return a.Is(0) ? a : Exactly(Operation.Divide, a, b);
    }

    public static Term Power(Term a, Term exponent)
    {
        if (exponent.Is(0)) return a.Graph.Number(1);
        return exponent.Is(1) ? a : Apply(Operation.Power, a, exponent);
    }

    /// <summary>a &lt; b ? less : otherwise.</summary>
    public static Term IfLess(Term a, Term b, Term less, Term otherwise) => Choose(Apply(Operation.Less, a, b), less, otherwise);

    public static Term Choose(Term condition, Term holds, Term otherwise)
    {
        if (condition.IsNumber) return condition.Is(0) ? otherwise : holds;
        return holds == otherwise ? holds : Exactly(Operation.Choose, condition, holds, otherwise);
    }

    public static Term Min(Term a, Term b) => IfLess(b, a, b, a);

    public static Term Max(Term a, Term b) => IfLess(a, b, b, a);

    /// <summary>Makes an operation of one or two operands, or its value if they are numbers.</summary>
    public static Term Apply(Operation operation, params Term[] operands) => operands.All(operand => operand.IsNumber)
        ? operands[0].Graph.Number(Interpreter.Compute(operation, operands[0].Value, operands[^1].Value, 0))
        : Exactly(operation, operands);

    /// <summary>Differentiates by a variable of the state or by a control. A jump of sign, min or max contributes nothing.</summary>
    public static Term Derivative(Term root, Term variable) => Rewrite(root, (term, slopes) =>
    {
        TermGraph graph = term.Graph;
        if (term == variable) return graph.Number(1);
        if (slopes.All(slope => slope.Is(0))) return graph.Number(0);
        return term.Operation switch
        {
            Operation.Add => slopes[0] + slopes[1],
            Operation.Subtract => slopes[0] - slopes[1],
            Operation.Multiply => slopes[0] * term[1] + term[0] * slopes[1],
            Operation.Divide => (slopes[0] - term * slopes[1]) / term[1],
            Operation.Power => term[1] * Power(term[0], term[1] - graph.Number(1)) * slopes[0]
                + (slopes[1].Is(0) ? slopes[1] : term * Apply(Operation.Log, term[0]) * slopes[1]),
            Operation.Abs => Apply(Operation.Sign, term[0]) * slopes[0],
            Operation.Sign or Operation.Less => graph.Number(0),
            Operation.Sqrt => 0.5 * (slopes[0] / term),
            Operation.Exp => term * slopes[0],
            Operation.Log => slopes[0] / term[0],
            Operation.Sin => Apply(Operation.Cos, term[0]) * slopes[0],
            Operation.Cos => -Apply(Operation.Sin, term[0]) * slopes[0],
            Operation.Tanh => (graph.Number(1) - term * term) * slopes[0],
            Operation.Choose => Choose(term[0], slopes[1], slopes[2]),
            _ => throw new ArgumentException($"{term.Operation} has no derivative."),
        };
    });

    /// <summary>Leaves out the summands that read no control, and so drop out of any change of the controls.</summary>
    public static Term DrivenPart(Term root) => Rewrite(root, (term, parts) => term.Operation switch
    {
        _ when !term.ReadsControls => term.Graph.Number(0),
        Operation.Add => parts[0] + parts[1],
        Operation.Subtract => parts[0] - parts[1],
        Operation.Multiply when term[0].IsNumber => term[0] * parts[1],
        _ => term,
    });

    private static (double Factor, Term Remainder) SplitFactor(Term term)
    {
        if (term.IsNumber) return (term.Value, term.Graph.Number(1));
        return term.Operation == Operation.Multiply && term[0].IsNumber ? (term[0].Value, term[1]) : (1, term);
    }

    private static Term Scale(double factor, Term term)
    {
        if (factor == 0) return term.Graph.Number(0);
        if (term.Is(1)) return term.Graph.Number(factor);
        return factor == 1 ? term : Product(term.Graph.Number(factor), term);
    }
}
