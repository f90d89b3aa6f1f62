using Demon.Physics.Formulas;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems.Integrators;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;
using Demon.Systems.Starts;
using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Systems.Kernel;

/// <summary>
/// Compiles a task and a shape of protocol for the vector kernel, which keeps what the columns need. Threads may share it.
/// </summary>
internal sealed class Dynamics
{
    private readonly Equations equations;
    private readonly StepTerms terms;
    private readonly HashSet<Term> needed;

    /// <exception cref="ArgumentException">The system has no steady state at the start.</exception>
    public Dynamics(Columns columns, ControlShape shape, int? bits = null)
    {
        (Columns, Shape, equations, terms) = (columns, shape, columns.Equations, columns.Equations.Terms);
        Bits = bits ?? VectorWidth.WidestBits;
        Start = SteadyStart.Of(equations) ?? throw new ArgumentException("The start has no steady state.");
        Inputs = new CompiledInputs(Task, shape, Bits);
        needed = [.. InOrder(columns.All.Select(column => column.Of))];

        LaneProgram steered = Stepping(Lowered);
        Steered = new(() => LoopCompiler.Compile(steered, Bits));
        List<Term> hoisted = [];
        LaneProgram scheduled = Stepping(formula => Lowering.Expand(Lowering.Hoist(Lowering.Gather(formula, Layout), hoisted)));
        Scheduled = new SharedLoop(scheduled with { SharedControls = hoisted.Count }, terms, (Task.Steps + 2) * hoisted.Count, Bits);
        SharedTerms = new Interpreter(hoisted);
        Ending = Task.Kind.HasDeadline ? new Ending(columns, Bits) : null;

        Values = [.. columns.All.Select(column => new Interpreter(column.Of))];
        ColumnRows =
            [.. columns.All.Select((column, i) => column.Statistic == Statistic.Growth ? column.Of.Index : RowOf(StateRow.Column, i))];
        IEnumerable<int> turns =
            equations.Moving.Where(own => own.Coordinate.Period is not null).Select(own => RowOf(StateRow.Turns, own.Row));
        StateRow[] sums =
        [
            StateRow.Work, StateRow.StepError, StateRow.Climb, StateRow.SquaredVelocity, StateRow.Entropy, StateRow.Coldness,
            StateRow.Hottest,
        ];
        IEnumerable<int> integrals = ColumnRows.Where((_, i) => columns.All[i].Statistic == Statistic.Average);
        SumRows = [.. sums.Select(kind => terms.Row(kind)).Where(needed.Contains).Select(row => row.Index), .. integrals, .. turns];
        WaitingRows = equations.WaitingRows();
        LeastMarginRow = RowOf(StateRow.LeastMargin);
    }

    public PotentialTask Task => equations.Task;

    public StateLayout Layout => equations.Layout;

    public Columns Columns { get; }

    public ControlShape Shape { get; }

    public int Bits { get; }

    public SteadyStart Start { get; }

    public CompiledInputs Inputs { get; }

    public int StateRows => terms.Rows;

    /// <summary>A substep takes so many rows of noise.</summary>
    public int Noises => terms.Noises;

    /// <summary>The work follows the layout's rows and their values at the start.</summary>
    public int WorkRow => 2 * Layout.Rows;

    /// <summary>Each column is summed in its row, or at the end of a timed task is written there.</summary>
    public int[] ColumnRows { get; }

    /// <summary>These rows begin at zero.</summary>
    public int[] SumRows { get; }

    public int[] WaitingRows { get; }

    public int LeastMarginRow { get; }

    /// <summary>Each gives the formula of a column in double precision, from all the rows of a trajectory.</summary>
    public Interpreter[] Values { get; }

    /// <summary>These depend on the controls alone. Where all lanes share the controls, a loop is given these in their place.</summary>
    public Interpreter SharedTerms { get; }

    /// <summary>Changes shared controls step by step, and moves after each change.</summary>
    public SharedLoop Scheduled { get; }

    /// <summary>Makes one change of controls that differ from lane to lane, and then moves.</summary>
    public Lazy<LaneLoop> Steered { get; }

    /// <summary>Only a timed task has one.</summary>
    public Ending? Ending { get; }

    /// <summary>Gives the settings of a loop whose substeps take this long.</summary>
    public double[] SettingsOf(double step) => terms.CoefficientsAt(step);

    private static Term Previous(Term formula) =>
        Substitute(formula, term => term.Operation == Operation.Control ? term.Graph.Leaf(Operation.PreviousControl, term.Index) : null);

    private int RowOf(StateRow kind, int index = 0) => terms.Row(kind, index).Index;

    private Term Lowered(Term formula) => Lowering.Expand(Lowering.Gather(formula, Layout));

    private LaneProgram Stepping(Func<Term, Term> lower)
    {
        var integrator = new Integrator(equations, terms, lower, isHeld: _ => false);
        Dictionary<Term, Term> move = new(integrator.Next);
        Keep(move, StateRow.SquaredVelocity, integrator.SquaredVelocity);
        Keep(move, StateRow.StepError, integrator.StepError);
        Keep(move, StateRow.Climb, integrator.Climb);
        foreach ((int i, Observable column) in Columns.All.Index().Where(entry => entry.Item.Statistic == Statistic.Average))
            move[terms.Row(StateRow.Column, i)] = integrator.Integral(column.Of, terms.Row(StateRow.Column, i));
        return new LaneProgram(Jump(lower), move, SharedControls: null);
    }

    private Dictionary<Term, Term> Jump(Func<Term, Term> lower)
    {
        Term WithChange(Term sum, Term formula) => Sum(sum, Difference(lower(formula), Previous(lower(formula))));
        Term temperature = equations.All[0].Temperature;
        Term coldness = equations.Graph.Number(1) / temperature;

        Dictionary<Term, Term> jump = [];
        Keep(jump, StateRow.Work, sum => WithChange(sum, Algebra.DrivenPart(equations.Energy)));
        Keep(jump, StateRow.Entropy, sum => WithChange(sum, coldness * equations.WholeEnergy()));
        Keep(jump, StateRow.Coldness, most => Algebra.Max(most, lower(coldness)));
        Keep(jump, StateRow.Hottest, most => Algebra.Max(most, lower(temperature)));
        return jump;
    }

    /// <summary>Gives a row its new value, if a column needs the row and the value differs.</summary>
    private void Keep(Dictionary<Term, Term> assignments, StateRow kind, Func<Term, Term> next)
    {
        Term row = terms.Row(kind);
        if (needed.Contains(row) && next(row) is var value && value != row) assignments[row] = value;
    }
}
