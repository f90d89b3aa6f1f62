using Demon.Physics.Formulas;
using Demon.Systems.Starts;

namespace Demon.Systems.Model;

/// <summary>
/// At this value of a coordinate and these of the controls, the energy jumps up or down by a height that no force accounts for.
/// </summary>
internal sealed record Jump(string Coordinate, double X, double Height, double[] Controls);

/// <summary>
/// Looks for a jump in the energy wherever the controls can go. A formula can jump only where the argument of a sign or a divisor is
/// zero, so the energy is compared on both sides of those places. It looks along each coordinate, with the others at fixed values.
/// </summary>
internal sealed class JumpFinder
{
    private const double LeastHeight = 0.01;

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

    private readonly Equation along;
    private readonly double[] state;

    private JumpFinder(Equations equations, Equation along)
    {
        this.along = along;
        Term formula = equations.Energy;
        List<Term> terms = TermGraph.InOrder(formula);
        energy = new Interpreter(formula);
        summands = new Interpreter([formula, .. terms.Where(IsSum).SelectMany(sum => sum.Operands)]);
        IEnumerable<Term> own = terms.Select(SuspectOf).OfType<Term>().Distinct().Where(term => Equations.DependsOn(term, along.Position));
        suspects = [.. own.Select(term => LeadingTo(term, along.Position))];

        // These values are all different, and are unlikely to be special to a formula.
        state = [.. equations.All.Select(equation => equation.Flips is null ? 0.37 + 0.61 * equation.Row : 1)];
    }

    /// <summary>Gives null if it finds none. The answer depends on the task alone.</summary>
    public static Jump? Find(PotentialTask task)
    {
        var equations = new Equations(task);
        return equations.Moving.Select(equation => new JumpFinder(equations, equation))
            .Where(finder => finder.suspects.Length > 0)
            .SelectMany(finder => ControlTrials.Everywhere(task).Select(finder.FindAt))
            .FirstOrDefault(jump => jump is not null);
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

    private double[] StateAt(double x)
    {
        state[along.Row] = x;
        return state;
    }

    private List<double> ZerosOf(Interpreter term, List<double> points, double[] controls)
    {
        double SignAt(double x) => Interpreter.Compute(Operation.Sign, term.At(StateAt(x), controls), 0, 0);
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
        if (along.Coordinate.Period is { } period && (x <= 0 || x >= period)) return null;
        double near = 1e-12 * Math.Max(1, Math.Abs(x));
        double far = 1000 * near;
        double Energy(double offset) => energy.At(StateAt(x + offset), controls);
        double height = Math.Abs(Energy(near) - Energy(-near));
        if (!(height > LeastHeight)) return null;

        double unsettled = Math.Abs(Energy(far) - Energy(near)) + Math.Abs(Energy(-far) - Energy(-near));
        double[] sizes = new double[summands.Count];
        summands.Evaluate(StateAt(x + near), controls, sizes);
        double rounding = 1e-13 * sizes.Max(Math.Abs);
        return unsettled < height / 10 && height > rounding ? new Jump(along.Coordinate.Name, x, height, controls) : null;
    }
}
