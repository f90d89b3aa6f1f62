using Demon.Physics.Formulas;

namespace Demon.Systems.Model;

/// <summary>At x and these values of the controls, the energy jumps up or down by a height that no force accounts for.</summary>
internal sealed record Jump(double X, double Height, double[] Controls);

/// <summary>
/// Looks for a jump in the energy wherever the controls can go. A formula can jump only where the argument of a sign or a divisor is
/// zero, so the energy is compared on both sides of those places.
/// </summary>
internal sealed class JumpFinder
{
    private const double LeastHeight = 0.01;
    private const int RandomSettings = 64;

    // A control without a limit is tried up to this far from its start.
    private const double Farthest = 1e4;

    // A periodic term has zeros without end. So many are taken near the origin, and as many again from all the others.
    private const int ZerosTaken = 8;

    /// <summary>It has the origin, and on both sides of it points from 0.01 to beyond <see cref="Equilibrium.Reach"/>.</summary>
    private static readonly double[] Grid =
    [
        .. Enumerable.Range(0, 47).Select(i => 0.01 * PortableMath.Power(1.5, i)).SelectMany(x => new[] { -x, x }).Append(0).Order(),
    ];

    private readonly Interpreter energy;
    private readonly Interpreter summands;

    // Each argument or divisor has the terms that lead to its zeros.
    private readonly Interpreter[][] suspects;

    private JumpFinder(PotentialTask task)
    {
        Term formula = Potential.EnergyOf(task, new TermGraph());
        Term x = Potential.PositionOf(task, formula.Graph);
        List<Term> terms = TermGraph.InOrder(formula);
        energy = new Interpreter(formula);
        summands = new Interpreter([formula, .. terms.Where(IsSum).SelectMany(sum => sum.Operands)]);
        suspects = [.. terms.Select(SuspectOf).OfType<Term>().Where(term => term.Moves).Distinct().Select(term => LeadingTo(term, x))];
    }

    /// <summary>Gives null if it finds none. The answer depends on the task alone.</summary>
    public static Jump? Find(PotentialTask task)
    {
        var finder = new JumpFinder(task);
        if (finder.suspects.Length == 0) return null;
        return SettingsOf(task).Select(finder.FindAt).FirstOrDefault(jump => jump is not null);
    }

    private static bool IsSum(Term term) => term.Operation is Operation.Add or Operation.Subtract;

    private static Term? SuspectOf(Term term) => term.Operation switch
    {
        Operation.Sign => term[0],
        Operation.Divide => term[1],
        Operation.Power when !(term[1].IsNumber && term[1].Value > 0) => term[0],
        _ => null,
    };

    /// <summary>Two zeros may lie in one cell of the grid. A zero of an inner sum or of the slope then lies between them.</summary>
    private static Interpreter[] LeadingTo(Term suspect, Term x)
    {
        Term slope = Algebra.Derivative(suspect, x);
        Term[] terms = [.. TermGraph.InOrder(suspect).Where(term => term != suspect && IsSum(term)), slope, suspect];
        return [.. terms.Where(term => term.Moves).Select(term => new Interpreter(term))];
    }

    /// <summary>The plainest values come first: the start, the end, and one control moved at a time. Then all move together.</summary>
    private static IEnumerable<double[]> SettingsOf(PotentialTask task)
    {
        yield return task.StartValues();
        yield return task.EndValues();
        if (task.Controls.All(control => control.IsFixed)) yield break;

        foreach ((int index, Control control) in task.Controls.Index())
        {
            double[] moves = [1, -1, 100, -100];
            double[] values = [.. moves.Select(move => control.Limit(control.Start + move)), Lowest(control), Highest(control)];
            foreach (double value in values.Distinct().Where(value => value != control.Start))
            {
                double[] controls = task.StartValues();
                controls[index] = value;
                yield return controls;
            }
        }

        yield return [.. task.Controls.Select(Lowest)];
        yield return [.. task.Controls.Select(Highest)];
        var random = new Random(1);
        for (int draw = 0; draw < RandomSettings; draw++)
        {
            yield return [.. task.Controls.Select(control => random.Next(2) == 0 ? Lowest(control) : Highest(control))];
            yield return [.. task.Controls.Select(control => Between(control, random))];
        }
    }

    private static double Lowest(Control control) => double.IsFinite(control.Min) ? control.Min : control.Start - Farthest;

    private static double Highest(Control control) => double.IsFinite(control.Max) ? control.Max : control.Start + Farthest;

    /// <summary>Half of the values are spread evenly over the range. The others lie from 0.1 to 100 away from the start.</summary>
    private static double Between(Control control, Random random)
    {
        double share = random.NextDouble();
        if (random.Next(2) == 0) return Lowest(control) + share * (Highest(control) - Lowest(control));
        double distance = 0.1 * PortableMath.Power(1000, share);
        return control.Limit(control.Start + (random.Next(2) == 0 ? distance : -distance));
    }

    private static List<double> ZerosOf(Interpreter term, List<double> points, double[] controls)
    {
        double SignAt(double x) => Interpreter.Compute(Operation.Sign, term.At([x], controls), 0, 0);
        double Bisect((double Left, double Right) cell)
        {
            (double left, double right) = cell;
            double sign = SignAt(left);
            while (right - left > 1e-14 * Math.Max(1, Math.Abs(left)))
            {
                double middle = (left + right) / 2;
                if (SignAt(middle) == sign) left = middle;
                else right = middle;
            }

            return right;
        }

        List<(double Left, double Right)> cells = [];
        double before = SignAt(points[0]);
        for (int i = 1; i < points.Count; i++)
        {
            double sign = SignAt(points[i]);
            if (sign != before) cells.Add((points[i - 1], points[i]));
            before = sign;
        }

        int stride = Math.Max(1, cells.Count / ZerosTaken);
        return [.. cells.OrderBy(cell => Math.Abs(cell.Left)).Where((_, i) => i < ZerosTaken || i % stride == 0).Select(Bisect)];
    }

    private Jump? FindAt(double[] controls)
    {
        foreach (Interpreter[] terms in suspects)
        {
            List<double> points = [.. Grid];
            foreach (Interpreter term in terms)
            {
                List<double> zeros = ZerosOf(term, points, controls);
                if (zeros.Select(x => JumpAt(x, controls)).FirstOrDefault(jump => jump is not null) is { } found) return found;
                points.AddRange(zeros);
                points.Sort();
            }
        }

        return null;
    }

    /// <summary>At a jump the energy settles on each side as x comes closer. At a pole or on a steep slope it does not.</summary>
    private Jump? JumpAt(double x, double[] controls)
    {
        double near = 1e-12 * Math.Max(1, Math.Abs(x));
        double far = 1000 * near;
        double Energy(double offset) => energy.At([x + offset], controls);
        double height = Math.Abs(Energy(near) - Energy(-near));
        if (!(height > LeastHeight)) return null;

        double unsettled = Math.Abs(Energy(far) - Energy(near)) + Math.Abs(Energy(-far) - Energy(-near));
        double[] sizes = new double[summands.Count];
        summands.Evaluate([x + near], controls, sizes);
        double rounding = 1e-13 * sizes.Max(Math.Abs);
        return unsettled < height / 10 && height > rounding ? new Jump(x, height, controls) : null;
    }
}
