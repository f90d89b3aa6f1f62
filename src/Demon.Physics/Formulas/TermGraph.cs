namespace Demon.Physics.Formulas;

/// <summary>
/// Makes terms, each only once, so that what a formula and its derivative share is computed once. Nothing here recurses: a long formula
/// cannot overflow the stack. One thread at a time.
/// </summary>
internal sealed class TermGraph
{
    private readonly Dictionary<(Operation, long, Term?, Term?, Term?), Term> known = [];

    /// <summary>Lists the terms that these need, themselves included. Each comes after its operands.</summary>
    public static List<Term> InOrder(params IEnumerable<Term> roots)
    {
        HashSet<Term> found = [];
        var waiting = new Stack<Term>(roots);
        while (waiting.TryPop(out Term? term))
        {
            if (!found.Add(term)) continue;
            foreach (Term operand in term.Operands) waiting.Push(operand);
        }

        return [.. found.OrderBy(term => term.Id)];
    }

    /// <summary>Rebuilds a term from its leaves up. The rule is given each old term and what became of its operands.</summary>
    public static Term Rewrite(Term root, Func<Term, Term[], Term> rule)
    {
        Dictionary<Term, Term> rewritten = [];
        foreach (Term term in InOrder(root))
        {
            rewritten[term] = rule(term, [.. term.Operands.Select(operand => rewritten[operand])]);
        }

        return rewritten[root];
    }

    /// <summary>Replaces the terms for which there is a replacement, and changes nothing else.</summary>
    public static Term Substitute(Term root, Func<Term, Term?> replacement) =>
        Rewrite(root, (term, operands) => replacement(term) ?? Copy(term, operands));

    public static Term Copy(Term term, Term[] operands) => term.Graph.Make(term.Operation, term.Value, operands);

    /// <summary>Makes an operation just as it is written. Neither this nor its shorthands below simplify.</summary>
    public static Term Exactly(Operation operation, params Term[] operands) => operands[0].Graph.Make(operation, 0, operands);

    public static Term Sum(Term a, Term b) => Exactly(Operation.Add, a, b);

    public static Term Difference(Term a, Term b) => Exactly(Operation.Subtract, a, b);

    public static Term Product(Term a, Term b) => Exactly(Operation.Multiply, a, b);

    public static Term Fma(Term a, Term b, Term c) => Exactly(Operation.Fma, a, b, c);

    public Term Number(double value) => Make(Operation.Number, value, []);

    public Term Leaf(Operation operation, int index) => Make(operation, index, []);

    public Term Make(Operation operation, double value, Term[] operands)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        var key = (operation, bits, operands.ElementAtOrDefault(0), operands.ElementAtOrDefault(1), operands.ElementAtOrDefault(2));
        if (known.TryGetValue(key, out Term? term)) return term;
        return known[key] = new Term(this, known.Count, operation, value, operands);
    }
}
