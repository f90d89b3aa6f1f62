using Demon.Physics.Formulas;
using Demon.Systems.Model;
using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Systems.Integrators;

/// <summary>
/// The splitting ABOBA takes half a drift, half a kick, the exact friction and noise, half a kick, and half a drift. It is of second
/// order, and its forces lie in the middle of the step, where the controls do not change.
/// </summary>
internal sealed class Aboba(Equation equation, StepTerms terms, Func<Term, Term> lower, double interval)
{
    private readonly Term velocity = equation.Velocity!;

    public Equation Equation => equation;

    public Term Midpoint => Fma(terms.HalfStep, velocity, equation.Position);

    // Such a friction could be rounded away if it were added to v alone, so it is first added to the noise.
    private bool IsFaint => interval * equation.Friction / equation.Mass < 1e-4;

    /// <summary>v′ = v − λ v + √(λ (2 − λ) T/m) ξ − (h/2m) ((1 − λ) before + after), with the slopes of the two kicks.</summary>
    public Term Velocity(Term before, Term after)
    {
        Term friction = Coefficient("friction", h => -Lost(h));
        Term kick = Coefficient("kick", h => Math.Sqrt(Variance(h) / equation.Mass)) * lower(equation.RootOfTemperature);
        Term free = kick.Is(0) ? Fma(friction, velocity, velocity)
            : IsFaint ? Sum(velocity, Fma(friction, velocity, Product(kick, terms.Noise(equation.Row))))
            : Fma(kick, terms.Noise(equation.Row), Fma(friction, velocity, velocity));
        if (before == after) return Fma(Coefficient("push", h => -h * (1 - Lost(h) / 2) / equation.Mass), before, free);

        Term firstPush = Coefficient("first push", h => -h * (1 - Lost(h)) / 2 / equation.Mass);
        return Fma(Coefficient("second push", h => -h / 2 / equation.Mass), after, Fma(firstPush, before, free));
    }

    public Term Position(Term newVelocity) => Fma(terms.HalfStep, newVelocity, Midpoint);

    /// <summary>
    /// For a mass and a temperature of 1, the bath meets the velocity u = v − U′ h/2, after which ⟨v²⟩ = 1 + (u² − 1) exp(−2t/Q). Its
    /// integral over the step is τ u² + (h − τ), with τ = λ (2 − λ) Q/2. That gives the heat with no error of first order.
    /// </summary>
    public Term SquaredVelocity(Term slope)
    {
        double Tau(double h) => Variance(h) / equation.Friction / 2;
        Term u = Difference(velocity, Product(terms.HalfStep, slope));
        return Fma(Product(Coefficient("τ", Tau), u), u, Coefficient("h − τ", h => h - Tau(h)));
    }

    // Friction takes the share λ of v. Unlike the share that is left, λ keeps its precision at any Q.
    private double Lost(double h) => PortableMath.OneMinusExp(h * equation.Friction / equation.Mass);

    private double Variance(double h) => Lost(h) * (2 - Lost(h));

    // Coordinates that are alike share their coefficients, which then take fewer registers.
    private Term Coefficient(string name, Func<double, double> formula) =>
        terms.Coefficient(FormattableString.Invariant($"{name} {equation.Mass} {equation.Friction}"), formula);
}
