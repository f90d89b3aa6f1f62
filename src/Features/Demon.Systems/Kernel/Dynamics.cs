using Demon.Physics.Formulas;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems.Integrators;
using Demon.Systems.Model;
using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Systems.Kernel;

/// <summary>Each trajectory carries these rows along, after those of its <see cref="StateLayout"/>.</summary>
internal enum StateRow
{
    Work,

    // These two are integrals over time.
    SquaredPosition,
    SquaredVelocity,

    /// <summary>It is positive if the trajectory succeeded.</summary>
    Margin,
    LeastMargin,

    /// <summary>A search ranks by this smooth stand-in for having failed.</summary>
    SoftFailure,

    /// <summary>The integrator may have made or lost this energy, in kT. Only a search keeps it.</summary>
    StepError,

    /// <summary>The forces of the integrator account for this potential energy.</summary>
    ExpectedEnergy,
}

/// <summary>
/// A search blurs the edge of success: the soft failure falls by a factor of e over a margin of <paramref name="Width"/>, and to cross
/// the edge during the rest and yet succeed counts <paramref name="NearMiss"/>.
/// </summary>
internal sealed record Softness(double Width, double NearMiss);

/// <summary>Compiles a task for the vector kernel. Threads may share it.</summary>
internal sealed class Dynamics
{
    // A failure counts this much more for each unit by which it misses, so that a search far from any success still has a slope.
    private const double CostOfDistance = 0.01;

    private readonly TermGraph graph = new();
    private readonly StepTerms terms;
    private readonly HashSet<Term> idleRows;

    /// <exception cref="ArgumentException">The potential has no equilibrium at the start.</exception>
    public Dynamics(PotentialTask task, int? bits = null, bool checksStep = false)
    {
        Task = task;
        Bits = bits ?? VectorWidth.WidestBits;
        Potential = new Potential(task);
        Start = Equilibrium.Of(Potential, task.StartValues()) ?? throw new ArgumentException("The start has no equilibrium.");

        StateLayout layout = task.Layout;
        terms = new StepTerms(graph, layout);
        StateRows = layout.Rows + Enum.GetValues<StateRow>().Length;
        StateRow[] kept = [StateRow.Work, .. task.Kind.Integrals, .. checksStep ? task.Integrator.ErrorRows : []];
        idleRows = [.. Enum.GetValues<StateRow>().Except(kept).Select(terms.Row)];
        ExpectsEnergy = kept.Contains(StateRow.ExpectedEnergy);

        Term formula = Potential.EnergyOf(task, graph);
        Term energy = Lowering.Gather(formula, layout);
        Term slope = Lowering.Gather(Algebra.Derivative(formula, Potential.PositionOf(task, graph)), layout);
        Steered = Compiled(new LaneProgram(Jump(Lowering.Expand(energy)), Move(Lowering.Expand(slope)), SharedControls: null));

        List<Term> hoisted = [];
        Term Shared(Term term) => Lowering.Expand(Lowering.Hoist(term, hoisted));
        Dictionary<Term, Term> jump = Jump(Shared(energy));
        Dictionary<Term, Term> move = Move(Shared(slope));
        var rest = move.Where(entry => entry.Key.Index < layout.Rows).ToDictionary();
        Term margin = Shared(Lowering.Gather(Potential.MarginOf(task, graph), layout));
        SharedTerms = new Interpreter(hoisted);
        Scheduled = Compiled(new LaneProgram(jump, move, hoisted.Count));

        Term least = Algebra.Min(terms.Row(StateRow.LeastMargin), margin);
        Resting = Compiled(new LaneProgram(new() { [terms.Row(StateRow.LeastMargin)] = least }, rest, SharedControls: 0));
        Judging = Compiled(new LaneProgram(Judge(margin, least), [], SharedControls: 0));
    }

    public PotentialTask Task { get; }

    public int StateRows { get; }

    /// <summary>If so, <see cref="StateRow.ExpectedEnergy"/> must start at the true energy.</summary>
    public bool ExpectsEnergy { get; }

    public int Bits { get; }

    public Potential Potential { get; }

    public Equilibrium Start { get; }

    /// <summary>These depend on the controls alone. Where all lanes share the controls, a loop is given these in their place.</summary>
    public Interpreter SharedTerms { get; }

    /// <summary>Changes shared controls step by step, and moves after each change.</summary>
    public Lazy<LaneLoop> Scheduled { get; }

    /// <summary>Makes one change of controls that differ from lane to lane, and then moves.</summary>
    public Lazy<LaneLoop> Steered { get; }

    /// <summary>Moves at fixed, shared controls. Each step starts with a look at the margin.</summary>
    public Lazy<LaneLoop> Resting { get; }

    /// <summary>Fills the margin and the soft failure. Its settings are 1/width and the near miss of a <see cref="Softness"/>.</summary>
    public Lazy<LaneLoop> Judging { get; }

    /// <summary>Gives the settings of a loop whose substeps take this long.</summary>
    public double[] SettingsOf(double step) => terms.CoefficientsAt(step);

    private Lazy<LaneLoop> Compiled(LaneProgram program) => new(() => LoopCompiler.Compile(program, Bits));

    private Dictionary<Term, Term> Kept(KeyValuePair<Term, Term>[] next) => next.Where(row => !idleRows.Contains(row.Key)).ToDictionary();

    private Dictionary<Term, Term> Jump(Term energy)
    {
        Term? Previous(Term term) => term.Operation == Operation.Control ? graph.Leaf(Operation.PreviousControl, term.Index) : null;
        Term before = Substitute(energy, Previous);
        Term work = terms.Row(StateRow.Work);
        return Kept([new(work, Sum(work, Difference(energy, before))), .. Task.Integrator.Jump(terms, before, energy)]);
    }

    private Dictionary<Term, Term> Move(Term slope)
    {
        Dictionary<Term, Term> next = Task.Integrator.Move(terms, slope, Task.Apparatus.Quality);
        (Term x, Term squares) = (next[Potential.PositionOf(Task, graph)], terms.Row(StateRow.SquaredPosition));
        return Kept([.. next, new(squares, Fma(Product(terms.Step, x), x, squares))]);
    }

    private Dictionary<Term, Term> Judge(Term margin, Term leastMargin)
    {
        Term sharpness = graph.Leaf(Operation.Setting, 0);
        Term nearMiss = graph.Leaf(Operation.Setting, 1);
        Term one = graph.Number(1);
        Term Blurred(Term value) => Exactly(Operation.Divide, one, Sum(one, KernelFunctions.Exp(Product(sharpness, value))));

        Term soft = Algebra.Max(Blurred(margin), Product(nearMiss, Blurred(leastMargin)));
        Term miss = Algebra.Min(margin, graph.Number(0));
        Term cost = Fma(graph.Number(-CostOfDistance), miss, soft);
        return new() { [terms.Row(StateRow.Margin)] = margin, [terms.Row(StateRow.SoftFailure)] = cost };
    }
}
