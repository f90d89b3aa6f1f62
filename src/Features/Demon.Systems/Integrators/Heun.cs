using Demon.Physics.Formulas;
using Demon.Systems.Model;
using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Systems.Integrators;

/// <summary>
/// With the friction γ, Heun's step predicts p = x − (h/γ) U′(x) + √(2hT/γ) ξ, and then takes x′ = p − (h/2γ) (U′(p) − U′(x)).
/// </summary>
internal sealed class Heun(Equation equation, StepTerms terms, Func<Term, Term> lower)
{
    // A step is trusted while h (U′(p) − U′(x))²/(γ T) is below this. The excess counts as its error.
    private const double TrustedChangeOfForce = 2;

    public Equation Equation => equation;

    public Term Predict(Term slope)
    {
        Term kick = Coefficient("kick", h => Math.Sqrt(2 * h / equation.Friction)) * lower(equation.RootOfTemperature);
        Term kicked = kick.Is(0) ? equation.Position : Fma(kick, terms.Noise(equation.Row), equation.Position);
        (Term factor, Term rest) = Factored(slope);
        return Fma(factor * Coefficient("push", h => -h / equation.Friction), rest, kicked);
    }

    public Term Move(Term before, Term after)
    {
        if (before == after) return Predict(before);
        (Term factor, Term change) = Change(before, after);
        return Fma(factor * Coefficient("half push", h => -h / equation.Friction / 2), change, Predict(before));
    }

    /// <summary>The hottest coordinate sets the size of the changes that are to be expected.</summary>
    public Term Error(Term before, Term after, Term hottest)
    {
        TermGraph graph = before.Graph;
        (Term factor, Term change) = Change(before, after);
        Term weight = factor * factor * Coefficient("step", h => h / equation.Friction) * lower(graph.Number(1) / hottest);
        return Algebra.Max(Fma(Product(weight, change), change, graph.Number(-TrustedChangeOfForce)), graph.Number(0));
    }

    /// <summary>A factor that stays the same joins the coefficient, which saves a product in every step.</summary>
    private static (Term Factor, Term Remainder) Factored(Term slope) =>
        slope.Operation == Operation.Multiply && !slope[0].Moves ? (slope[0], slope[1]) : (slope.Graph.Number(1), slope);

    private static (Term Factor, Term Change) Change(Term before, Term after) =>
        (Factored(before).Factor, Difference(Factored(after).Remainder, Factored(before).Remainder));

    // Coordinates that are alike share their coefficients, which then take fewer registers.
    private Term Coefficient(string name, Func<double, double> formula) =>
        terms.Coefficient(FormattableString.Invariant($"{name} {equation.Friction}"), formula);
}
