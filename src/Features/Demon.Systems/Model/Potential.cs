using Demon.Physics.Formulas;

namespace Demon.Systems.Model;

/// <summary>Gives the energy of a task as a function of x and the controls. Threads may share it.</summary>
internal sealed class Potential
{
    private readonly Interpreter energy;
    private readonly Interpreter slope;

    /// <exception cref="FormulaException">The task's energy is no formula.</exception>
    public Potential(PotentialTask task)
    {
        Term formula = EnergyOf(task, new TermGraph());
        Term derivative = Algebra.Derivative(formula, PositionOf(task, formula.Graph));
        Definition = $"{string.Join(',', task.Controls.Select(control => control.Name))}: {task.Energy}";
        energy = new Interpreter(formula);
        slope = new Interpreter(derivative);
        HasKinks = TermGraph.InOrder(derivative).Any(term => term.Moves && term.Operation is Operation.Sign or Operation.Less);
        IEnumerable<int> used = TermGraph.InOrder(formula).Where(term => term.Operation == Operation.Control).Select(term => term.Index);
        UnusedControls = [.. Enumerable.Range(0, task.Controls.Count).Except(used).Select(index => task.Controls[index])];
    }

    /// <summary>It has the controls' names and the formula. Potentials with the same definition are the same function.</summary>
    public string Definition { get; }

    /// <summary>Says whether the force may jump at some x, which lowers the order of any integrator.</summary>
    public bool HasKinks { get; }

    public IReadOnlyList<Control> UnusedControls { get; }

    /// <summary>An equilibrium is a quadrature along one line, so a layout of several coordinates throws here.</summary>
    public static Term PositionOf(PotentialTask task, TermGraph graph) => task.Layout.Variable(graph, task.Layout.Positions.Single());

    public static Term EnergyOf(PotentialTask task, TermGraph graph) =>
        new FormulaParser(Vocabulary.Of(graph, task.Layout.Positions, task.Controls.Select(control => control.Name))).Formula(task.Energy);

    /// <summary>Gives the margin by which a trajectory succeeds. It is positive where it does.</summary>
    /// <exception cref="FormulaException">The task's success is no condition.</exception>
    public static Term MarginOf(PotentialTask task, TermGraph graph) => task.Success is null
        ? graph.Number(1)
        : new FormulaParser(Vocabulary.Of(graph, task.Layout.Names, task.Controls.Select(control => control.Name))).Condition(task.Success);

    public double Energy(double x, ReadOnlySpan<double> controls) => energy.At([x], controls);

    /// <summary>∂U/∂x.</summary>
    public double Slope(double x, ReadOnlySpan<double> controls) => slope.At([x], controls);
}
