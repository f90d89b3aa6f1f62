using Demon.Physics.Formulas;

namespace Demon.Physics.Potentials;

/// <summary>The energy of a task as a function of x and the controls. Safe on many threads at once.</summary>
internal sealed class Potential
{
    private readonly Interpreter energy;
    private readonly Interpreter slope;

    /// <exception cref="FormulaException">The task's energy is no formula.</exception>
    public Potential(PotentialTask task)
    {
        Term formula = EnergyOf(task, new TermGraph());
        Term derivative = Algebra.Derivative(formula);
        energy = new Interpreter(formula);
        slope = new Interpreter(derivative);
        HasKinks = TermGraph.InOrder(derivative).Any(term => term.Moves && term.Operation is Operation.Sign or Operation.Less);
        IEnumerable<int> used = TermGraph.InOrder(formula).Where(term => term.Operation == Operation.Control).Select(term => term.Index);
        UnusedControls = [.. Enumerable.Range(0, task.Controls.Count).Except(used).Select(index => task.Controls[index])];
    }

    /// <summary>Whether the force may jump at some x, which lowers the order of any integrator.</summary>
    public bool HasKinks { get; }

    public IReadOnlyList<Control> UnusedControls { get; }

    public static Term EnergyOf(PotentialTask task, TermGraph graph) =>
        new FormulaParser(graph, task.Controls.Select(control => control.Name), velocity: false).Formula(task.Energy);

    /// <summary>The margin by which a trajectory succeeds. It is positive where it does.</summary>
    /// <exception cref="FormulaException">The task's success is no condition.</exception>
    public static Term MarginOf(PotentialTask task, TermGraph graph) => task.Success is null
        ? graph.Number(1)
        : new FormulaParser(graph, task.Controls.Select(control => control.Name), velocity: !task.Overdamped).Condition(task.Success);

    public double Energy(double x, ReadOnlySpan<double> controls) => energy.At(x, 0, controls);

    /// <summary>An x in the range where the energy itself jumps, which no force accounts for; null if none is found.</summary>
    public double? FindJump(double from, double to, ReadOnlySpan<double> controls)
    {
        const int Cells = 4096;
        const double LeastJump = 0.01;

        // An odd offset keeps the points off round numbers, where a sign of 0 may give the formula a stray value.
        const double Offset = 0.3183;
        double width = (to - from) / Cells;
        for (int cell = 0; cell < Cells; cell++)
        {
            double left = from + (cell + Offset) * width;
            double rise = Energy(left + width, controls) - Energy(left, controls);
            double steepest = Math.Max(Math.Abs(Slope(left, controls)), Math.Abs(Slope(left + width, controls)));
            if (Math.Abs(rise) > 2 * steepest * width + LeastJump) return left + width / 2;
        }

        return null;
    }

    /// <summary>∂U/∂x.</summary>
    public double Slope(double x, ReadOnlySpan<double> controls) => slope.At(x, 0, controls);
}
