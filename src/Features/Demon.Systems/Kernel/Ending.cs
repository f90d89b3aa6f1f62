using Demon.Physics.Formulas;
using Demon.Systems.Integrators;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Starts;
using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Systems.Kernel;

/// <summary>Compiles what follows the deadline of a timed task, with the controls at their end values. Threads may share it.</summary>
internal sealed class Ending
{
    private readonly Equations equations;
    private readonly StepTerms terms;

    public Ending(Columns columns, int bits)
    {
        (equations, terms) = (columns.Equations, columns.Equations.Terms);
        Dictionary<Term, Term> atDeadline = [];
        Dictionary<Term, Term> atEnd = [];
        foreach ((int i, Observable column) in columns.All.Index())
        {
            Term row = terms.Row(StateRow.Column, i);
            if (column.Statistic == Statistic.Final) atEnd[row] = AtEnd(column.Of);
            else atDeadline[row] = 1 / equations.Task.Duration * (column.Statistic == Statistic.Average ? row : Change(column.Of));
        }

        Term work = terms.Row(StateRow.Column, 0);
        Term distance = equations.All.Select(equation => Exactly(Operation.Abs, equation.Position)).Aggregate(Sum);
        atEnd[work] = Algebra.IfLess(distance, equations.Graph.Number(Equilibrium.Reach), atEnd[work], equations.Graph.Number(double.NaN));
        LaneLoop Compiled(Dictionary<Term, Term> rows) => LoopCompiler.Compile(new LaneProgram(rows, [], SharedControls: 0), bits);
        Closing = atDeadline.Count == 0 ? null : Compiled(atDeadline);
        Judging = Compiled(atEnd);

        List<Term> judged = InOrder(columns.All.Where(column => column.Statistic == Statistic.Final).Select(column => column.Of));
        if (equations.Task.Rest == 0 || !judged.Any(term => term.Operation == Operation.State && term.Index < equations.Layout.Rows))
            return;
        Term least = terms.Row(StateRow.LeastMargin);
        Dictionary<Term, Term> look = judged.Contains(least) ? new() { [least] = Algebra.Min(least, AtEnd(equations.Margin())) } : [];
        Dictionary<Term, Term> move = new Integrator(equations, terms, AtEnd, isHeld: _ => false).Next;
        Resting = new SharedLoop(new LaneProgram(look, move, SharedControls: 0), terms, controlsLength: 0, bits);
    }

    /// <summary>Writes the columns that concern the duration alone, if there are any.</summary>
    public LaneLoop? Closing { get; }

    /// <summary>Moves, and starts each step with a look at the margin. It is null if no column depends on a rest.</summary>
    public SharedLoop? Resting { get; }

    /// <summary>Writes the other columns.</summary>
    public LaneLoop Judging { get; }

    private Term AtEnd(Term formula) =>
        Lowering.Expand(Lowering.Gather(Equations.AtControls(formula, equations.Task.EndValues()), equations.Layout));

    /// <summary>At the start each variable had its initial value, and no coordinate had gone round.</summary>
    private Term Change(Term formula)
    {
        int variables = equations.Layout.Rows;
        Term? Initial(Term term) => term switch
        {
            { Operation: Operation.State } when term.Index < variables => term.Graph.Leaf(Operation.State, variables + term.Index),
            { Operation: Operation.State } when term.Index >= 2 * variables => term.Graph.Number(0),
            _ => null,
        };
        return Difference(AtEnd(formula), AtEnd(Substitute(Equations.AtControls(formula, equations.Task.StartValues()), Initial)));
    }
}
