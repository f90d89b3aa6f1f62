using Demon.Physics.Formulas;
using Demon.Systems.Model;

namespace Demon.Systems.Means;

/// <summary>Lists the observables that some formulas of means need. The first is the summed work, which is NaN after an escape.</summary>
internal sealed class Columns
{
    private readonly Term[] leaves;

    public Columns(Quantities quantities, IEnumerable<Term> formulas)
    {
        Equations = quantities.Equations;
        Term[][] needed = [.. formulas.Select(formula => LeavesOf(formula).ToArray())];
        leaves = [.. needed.SelectMany(own => own).Prepend(quantities.SummedWork).Distinct()];
        All = [.. leaves.Select(leaf => quantities.Listed[leaf.Index])];
        IEnumerable<(int, int)> together =
            from own in needed
            from first in own.Select(PlaceOf)
            from second in own.Select(PlaceOf)
            where first < second
            select (first, second);
        Pairs = [.. All.Select((_, column) => (column, column)), .. together.Distinct()];
    }

    public Equations Equations { get; }

    public IReadOnlyList<Observable> All { get; }

    public int Count => leaves.Length;

    /// <summary>These columns meet in a formula, so its error depends on their covariance. Each column meets itself.</summary>
    public (int First, int Second)[] Pairs { get; }

    public static IEnumerable<Term> LeavesOf(Term formula) => TermGraph.InOrder(formula).Where(term => term.Operation == Operation.State);

    public int PlaceOf(Term leaf) =>
        Array.IndexOf(leaves, leaf) is >= 0 and var place ? place : throw new ArgumentException("This observable is not measured.");

    /// <summary>Gives an interpreter whose state is the mean of each column.</summary>
    public Interpreter Interpreter(params IEnumerable<Term> formulas)
    {
        Term? Placed(Term term) => term.Operation == Operation.State ? term.Graph.Leaf(Operation.State, PlaceOf(term)) : null;
        return new Interpreter([.. formulas.Select(formula => TermGraph.Substitute(formula, Placed))]);
    }
}
