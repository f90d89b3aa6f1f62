using Demon.Physics.Formulas;
using Demon.Systems.Model;
using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Systems.Integrators;

/// <summary>
/// Writes one step of second order for any mixture of coordinates. Those with a mass drift for half the step, by <see cref="Aboba"/>. The
/// forces there give <see cref="Heun"/>'s prediction of the others, and the switches flip. All then move with the mean of the forces
/// before and after that prediction. With masses alone this is ABOBA, and with none it is Heun's step.
/// </summary>
/// <remarks>
/// The function <c>lower</c> makes a formula fit for the kernel. A coordinate that is held stays where it is.
/// </remarks>
internal sealed class Integrator
{
    // A step must still end inside a wall if it is longer by this share.
    private const double LookAhead = 0.5;

    private readonly Equations equations;
    private readonly StepTerms terms;
    private readonly Func<Term, Term> lower;
    private readonly Dictionary<Term, Term> halfway = [];
    private readonly Dictionary<Term, Term> predicted = [];
    private readonly Term isTaken;

    public Integrator(Equations equations, StepTerms terms, Func<Term, Term> lower, Func<Equation, bool> isHeld)
    {
        this.equations = equations;
        this.terms = terms;
        this.lower = lower;
        Equation[] free = [.. equations.All.Where(equation => !isHeld(equation))];
        Aboba[] massive = [.. free.Where(equation => equation.Mass > 0).Select(AbobaOf)];
        Heun[] massless = [.. free.Where(equation => equation is { Mass: 0, Flips: null }).Select(own => new Heun(own, terms, lower))];

        foreach (Aboba step in massive) halfway[step.Equation.Position] = Wrapped(step.Equation, step.Midpoint);
        foreach (Heun step in massless)
            predicted[step.Equation.Position] = Wrapped(step.Equation, step.Predict(Before(step.Equation.Slope)));
        foreach (Equation equation in free.Where(equation => equation.Flips is not null)) Flip(equation);

        foreach (Heun step in massless) Place(step.Equation, step.Move(Before(step.Equation.Slope), After(step.Equation.Slope)));
        foreach (Aboba step in massive)
        {
            Term velocity = step.Velocity(Before(step.Equation.Slope), After(step.Equation.Slope));
            Next[step.Equation.Velocity!] = velocity;
            Place(step.Equation, step.Position(velocity));
        }

        isTaken = KeepInsideWalls([.. free.Where(equation => equation.Flips is null)]);
    }

    /// <summary>Holds the new value of each row of the motion.</summary>
    public Dictionary<Term, Term> Next { get; } = [];

    /// <summary>Adds the integral of a formula over the step to a sum, by the trapezoid rule.</summary>
    public Term Integral(Term formula, Term sum)
    {
        Term now = lower(formula);
        return Fma(terms.HalfStep, Sum(now, Substitute(now, Next.GetValueOrDefault)), sum);
    }

    /// <summary>Adds the integral of v² as the bath meets it, for a system of one coordinate.</summary>
    public Term SquaredVelocity(Term sum)
    {
        Equation equation = equations.All.Single();
        return Sum(sum, AbobaOf(equation).SquaredVelocity(Before(equation.Slope)));
    }

    /// <summary>Adds the change of the potential energy that the forces of the step account for.</summary>
    public Term Climb(Term sum)
    {
        foreach (Equation equation in equations.All.Where(equation => equation.Mass > 0 && !equation.Gradient.Is(0)))
            sum = Fma(Before(equation.Gradient), Difference(Next[equation.Position], equation.Position), sum);
        return sum;
    }

    /// <summary>Adds the error of the coordinates without mass. A step in which a switch flips changes the forces, and has none.</summary>
    public Term StepError(Term sum)
    {
        // A stiffness that is a number was known when the step was chosen, and no protocol can raise it.
        bool MayBeTooStiff(Equation equation) =>
            equation.Mass == 0 && (equations.HasKinks || equations.StiffnessesOf(equation).Any(entry => !entry.Stiffness.IsNumber));
        Term hottest = equations.Moving.Select(equation => equation.Temperature).Aggregate(equations.Graph.Number(1), Algebra.Max);
        Term total = sum;
        foreach (Equation equation in equations.Moving.Where(MayBeTooStiff))
            total = Sum(total, new Heun(equation, terms, lower).Error(Before(equation.Slope), After(equation.Slope), hottest));
        foreach (Equation equation in equations.All.Where(equation => equation.Flips is not null))
            total = Algebra.IfLess(Product(equation.Position, Next[equation.Position]), equations.Graph.Number(0), sum, total);
        return Algebra.Choose(isTaken, total, sum);
    }

    private static Term WholeTurns(Term position, double period)
    {
        TermGraph graph = position.Graph;
        Term rounder = graph.Number(KernelFunctions.Rounder);
        return Difference(Sum(Fma(position, graph.Number(1 / period), graph.Number(-0.5)), rounder), rounder);
    }

    private static Term Wrapped(Equation equation, Term position) => equation.Coordinate.Period is { } period
        ? Fma(WholeTurns(position, period), position.Graph.Number(-period), position)
        : position;

    private Aboba AbobaOf(Equation equation) => new(equation, terms, lower, equations.Task.Step);

    private Term Before(Term formula) => Substitute(lower(formula), halfway.GetValueOrDefault);

    private Term After(Term formula) =>
        Substitute(lower(formula), term => halfway.GetValueOrDefault(term) ?? predicted.GetValueOrDefault(term));

    private void Place(Equation equation, Term position)
    {
        Next[equation.Position] = Wrapped(equation, position);
        if (equation.Coordinate.Period is not { } period) return;
        Term turns = terms.Row(StateRow.Turns, equation.Row);
        Next[turns] = Sum(turns, WholeTurns(position, period));
    }

    /// <summary>
    /// A step that would cross a wall, or land where its force is huge, is not taken, and the velocities turn back. A trajectory that is
    /// outside already counts as escaped. It gives the condition under which the step is taken.
    /// </summary>
    private Term KeepInsideWalls(Equation[] moving)
    {
        TermGraph graph = equations.Graph;
        Term zero = graph.Number(0);
        Term IfInside(Dictionary<Term, Term> state, Term inside, Term outside) => equations.Walls
            .Aggregate(inside, (rest, wall) => Algebra.IfLess(zero, Substitute(lower(wall), state.GetValueOrDefault), rest, outside));

        Dictionary<Term, Term> Beyond(Dictionary<Term, Term> state)
        {
            Dictionary<Term, Term> ahead = new(state);
            foreach (Term position in moving.Where(equation => equation.Coordinate.Period is null).Select(equation => equation.Position))
                ahead[position] = Fma(graph.Number(LookAhead), Difference(state[position], position), state[position]);
            return ahead;
        }

        Term flag = IfInside(Beyond(new([.. halfway, .. predicted])), IfInside(Beyond(Next), graph.Number(1), zero), zero);
        Term isFree = Algebra.Apply(Operation.Less, zero, flag);
        Term lost = IfInside([], zero, graph.Number(double.NaN));
        void UnlessBlocked(Term row, Term otherwise) => Next[row] = Algebra.Choose(isFree, Next[row], otherwise);
        foreach (Equation equation in moving)
        {
            UnlessBlocked(equation.Position, Sum(equation.Position, lost));
            if (equation.Velocity is { } velocity) UnlessBlocked(velocity, Difference(zero, velocity));
            if (equation.Coordinate.Period is null) continue;
            Term turns = terms.Row(StateRow.Turns, equation.Row);
            UnlessBlocked(turns, turns);
        }

        return isFree;
    }

    /// <summary>
    /// A switch waits until the integral of its rate reaches an exponentially distributed number, which (ξ₁² + ξ₂²)/2 is. The part of a
    /// step after a flip counts towards the next, at the new rate.
    /// </summary>
    private void Flip(Equation equation)
    {
        TermGraph graph = equations.Graph;
        (Term state, Term waiting, Term zero) = (equation.Position, terms.Row(StateRow.Waiting, equation.Row), graph.Number(0));
        Term flipped = Difference(zero, state);
        Term rate = Before(equation.Flips!);
        Term newRate = Substitute(rate, term => term == state ? flipped : null);
        Term left = Difference(waiting, Product(terms.Step, rate));
        Term carried = newRate == rate ? left : Product(left, Exactly(Operation.Divide, newRate, rate));
        (Term first, Term second) = (terms.Noise(equation.Row, 0), terms.Noise(equation.Row, 1));
        Term renewed = Fma(graph.Number(0.5), Fma(first, first, Product(second, second)), carried);

        // A switch that is overdue again flips in the next step. A negative rate has no meaning, and the trajectory counts as escaped.
        Next[waiting] = Algebra.IfLess(left, zero, Algebra.Max(renewed, zero), left);
        Term next = Algebra.IfLess(left, zero, flipped, state);
        predicted[state] = Next[state] = rate.Moves ? Algebra.IfLess(rate, zero, graph.Number(double.NaN), next) : next;
    }
}
