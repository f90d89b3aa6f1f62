namespace Demon.Physics.Formulas;

/// <summary>Decides where in a loop each term is computed, so that few values are kept at a time.</summary>
/// <remarks>Its methods take all the terms that some roots need, each after its operands.</remarks>
internal static class TermOrder
{
    private const int DeepestExpression = 8;

    /// <summary>
    /// Finds the terms that can be computed where they are used, and need no local. The runtime handles only about a thousand well.
    /// </summary>
    public static HashSet<Term> UsedOnce(List<Term> terms, IEnumerable<Term> roots)
    {
        var uses = terms.SelectMany(term => term.Operands).Concat(roots).CountBy(term => term).ToDictionary();
        Dictionary<Term, int> depths = [];
        foreach (Term term in terms.Except(roots).Where(term => term.Moves && term.Operation != Operation.State && uses[term] == 1))
        {
            int depth = 1 + term.Operands.Select(operand => depths.GetValueOrDefault(operand)).DefaultIfEmpty().Max();
            if (depth <= DeepestExpression) depths[term] = depth;
        }

        return [.. depths.Keys];
    }

    /// <summary>
    /// A term of the state alone waits until the first root needs it, and any other follows as soon as its operands are there. A chain
    /// of coordinates is then computed from one end to the other.
    /// </summary>
    public static IEnumerable<Term> ShortLived(List<Term> terms, IEnumerable<Term> roots)
    {
        Dictionary<Term, int> firstUse = [];
        foreach ((int place, Term root) in roots.Index()) firstUse.TryAdd(root, place);
        foreach (Term term in Enumerable.Reverse(terms))
        {
            foreach (Term operand in term.Operands)
                firstUse[operand] = Math.Min(firstUse[term], firstUse.GetValueOrDefault(operand, int.MaxValue));
        }

        Dictionary<Term, int> turns = [];
        foreach (Term term in terms)
        {
            Term[] computed = [.. term.Operands.Where(operand => operand.Moves && operand.Operands.Count > 0)];
            turns[term] =
                !term.Moves || term.Operands.Count == 0 ? -1 : computed.Length == 0 ? firstUse[term] : computed.Max(own => turns[own]);
        }

        return terms.OrderBy(term => turns[term]);
    }
}
