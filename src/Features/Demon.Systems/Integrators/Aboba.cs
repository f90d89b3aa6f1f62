using Demon.Physics.Formulas;
using Demon.Systems.Kernel;
using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Systems.Integrators;

/// <summary>
/// The splitting ABOBA takes half a drift, half a kick, the exact friction and noise, half a kick, and half a drift. It is of second
/// order, and its one force lies in the middle of the step, where the controls do not change.
/// </summary>
internal sealed record Aboba()
    : Integrator("underdamped", new(new Coordinate("x", "v")), "1/ω₀", StateRow.StepError, StateRow.ExpectedEnergy)
{
    public override double RelaxationTime(double quality) => quality;

    public override double QuickestRate(double stiffness, double quality) => Math.Max(Math.Sqrt(stiffness), 0.5 / quality);

    public override Dictionary<Term, Term> Move(StepTerms terms, Term slope, double quality)
    {
        // Friction takes the share λ = 1 − exp(−h/Q) of v. Unlike the share that is left, λ keeps its precision at any Q.
        double Lost(double h) => PortableMath.OneMinusExp(h / quality);
        double Variance(double h) => Lost(h) * (2 - Lost(h));
        (Term x, Term v) = (terms.Variable("x"), terms.Variable("v"));
        Term halfStep = terms.Coefficient("half step", h => h / 2);
        Term friction = terms.Coefficient("friction", h => -Lost(h));
        Term kick = terms.Coefficient("kick", h => Math.Sqrt(Variance(h)));
        Term push = terms.Coefficient("push", h => -h * (1 - Lost(h) / 2));

        // With m = x + v h/2, the step is v′ = v − λ v + √(λ (2 − λ)) ξ − h (1 − λ/2) U′(m), and x′ = m + v′ h/2.
        Term midpoint = Fma(halfStep, v, x);
        Term midSlope = Substitute(slope, term => term == x ? midpoint : null);
        Term velocity = Fma(push, midSlope, Sum(v, Fma(friction, v, Product(kick, terms.Noise(0)))));
        Term position = Fma(halfStep, velocity, midpoint);
        Term expected = Fma(midSlope, Difference(position, x), terms.Row(StateRow.ExpectedEnergy));

        // The bath meets the velocity u = v − U′(m) h/2, after which ⟨v²⟩ = 1 + (u² − 1) exp(−2t/Q). Its integral over the step is
        // τ u² + (h − τ), with τ = λ (2 − λ) Q/2. That gives the heat with no error of first order.
        double Tau(double h) => Variance(h) * quality / 2;
        Term u = Difference(v, Product(halfStep, midSlope));
        Term integral = Fma(Product(terms.Coefficient("τ", Tau), u), u, terms.Coefficient("h − τ", h => h - Tau(h)));
        (Term energy, Term squares) = (terms.Row(StateRow.ExpectedEnergy), terms.Row(StateRow.SquaredVelocity));
        return new() { [x] = position, [v] = velocity, [energy] = expected, [squares] = Sum(squares, integral) };
    }

    /// <summary>The error is the potential energy that the forces since the last change do not account for.</summary>
    public override Dictionary<Term, Term> Jump(StepTerms terms, Term before, Term after)
    {
        (Term error, Term expected) = (terms.Row(StateRow.StepError), terms.Row(StateRow.ExpectedEnergy));
        return new() { [error] = Sum(error, Difference(before, expected)), [expected] = after };
    }
}
