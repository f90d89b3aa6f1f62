using Demon.Physics.Formulas;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Keys;

/// <summary>Says what in a valid system has no effect, or is probably not meant.</summary>
internal static class SystemNotes
{
    // A start that takes so many times the steps of the protocol is worth a word.
    private const int SlowStart = 100;

    public static IEnumerable<string> Of(TaskFormulas means, CheckedSystem system, ControlShape shape, TimeGrid grid)
    {
        Equations equations = means.Quantities.Equations;
        PotentialTask task = equations.Task;
        string?[] formulas =
            [.. FormulaKeys.TextsOf(task), .. task.Controls.Count > 1 ? shape.Inputs.Except(ControlOrder.NamesOf(task.Controls)) : []];
        foreach (Control control in task.Controls.Where(control => !formulas.Any(formula => FormulaParser.Mentions(formula, control.Name))))
            yield return $"The control {control.Name} is not in potential.energy, or in any other formula.";
        if (task.WorkPrice > 0 && !task.PricesWork) yield return "task.work_price has no effect unless task.minimise is \"failure\".";

        foreach (Equation equation in equations.Moving.Where(equation => BreaksAtPeriod(equations, equation, system.Start.Typical[0])))
        {
            yield return $"The energy does not repeat over the period of {equation.Coordinate.Name}. It is read from 0 to the period, " +
                "and the particle passes its jump freely. Check the period.";
        }

        foreach (Equation equation in equations.Moving)
        {
            if (WrappedQuantity(means, equation, system.Start.Typical[0]) is not { } text) continue;
            string name = equation.Coordinate.Name;
            yield return $"{text} reads {name} between 0 and its period, and not the distance travelled. For the mean velocity write " +
                $"rate({name}). For the spread of the distance, give {name} a start in place of its period.";
        }

        if (grid.Substeps == TimeGrid.MaxSubsteps)
        {
            yield return "An interval takes 100,000 steps of the integrator, which is the most. The run will be very slow, and its step " +
                "may still be too long. Check the units of the formulas, or shorten the interval.";
        }

        if (task.Kind.HasDeadline && system.Start.Cost > SlowStart * grid.Length(task))
        {
            yield return FormattableString.Invariant($"The start of each trajectory takes {system.Start.Cost:N0} steps to settle, ") +
                "which is most of the effort. A start for the slowest coordinate would save that.";
        }
    }

    /// <summary>Finds a quantity that takes a periodic coordinate for a length: it has a slope and a jump where the period ends.</summary>
    private static string? WrappedQuantity(TaskFormulas means, Equation equation, double[] state)
    {
        if (equation.Coordinate.Period is not { } period) return null;
        Equations equations = means.Quantities.Equations;
        double[] At(Term formula, double share)
        {
            double[] rows = [.. state, .. state, .. new double[equations.Terms.Rows]];
            rows[equation.Row] = share * period;
            return new Interpreter(formula, Algebra.Derivative(formula, equation.Position)).All(rows, equations.Task.StartValues());
        }

        bool IsWrapped(Observable observable)
        {
            if (observable.Statistic == Statistic.Rate) return false;
            (double[] first, double[] last) = (At(observable.Of, 1e-9), At(observable.Of, 1 - 1e-9));
            return last[1] != 0 && Math.Abs(last[0] - first[0]) > 0.01 * Math.Min(1, period * period);
        }

        return means.All.SelectMany(means.PartsOf)
            .FirstOrDefault(part => Columns.LeavesOf(part.Mean).Any(leaf => IsWrapped(means.Quantities.Listed[leaf.Index]))).Text;
    }

    /// <summary>
    /// A tilt makes only the energy jump where the period ends, and a sawtooth only the force. Both together are a mistake.
    /// </summary>
    private static bool BreaksAtPeriod(Equations equations, Equation equation, double[] state)
    {
        if (equation.Coordinate.Period is not { } period) return false;
        var values = new Interpreter(equations.Energy, equation.Gradient);
        double[] At(double share, double[] controls) =>
            values.All([.. state.Select((value, row) => row == equation.Row ? share * period : value)], controls);
        return ControlTrials.AtLimits(equations.Task).Append(equations.Task.StartValues())
            .Any(controls => At(1e-9, controls).Zip(At(1 - 1e-9, controls)).All(ends => Math.Abs(ends.First - ends.Second) > 0.01));
    }
}
