using Demon.Physics.Formulas;
using Demon.Systems.Kernel;
using Demon.Systems.Keys;
using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Systems.Integrators;

/// <summary>Heun's step predicts p = x − h U′(x) + √(2h) ξ, and then takes x′ = x − h (U′(x) + U′(p))/2 + √(2h) ξ.</summary>
internal sealed record Heun() : Integrator("overdamped", new(new Coordinate("x")), "t_r", StateRow.StepError)
{
    // A step is trusted while h (U′(p) − U′(x))² is below this. The excess counts as its error.
    private const double TrustedChangeOfForce = 2;

    public override Key[] IdleKeys => [TaskKeys.Quality, TaskKeys.VelocityNoise];

    public override double RelaxationTime(double quality) => 1;

    public override double QuickestRate(double stiffness, double quality) => stiffness;

    public override Dictionary<Term, Term> Move(StepTerms terms, Term slope, double quality)
    {
        (Term x, Term error) = (terms.Variable("x"), terms.Row(StateRow.StepError));
        Term push = terms.Coefficient("push", h => -h);
        Term kicked = Fma(terms.Coefficient("kick", h => Math.Sqrt(2 * h)), terms.Noise(0), x);
        Term predicted = Fma(push, slope, kicked);
        Term predictedSlope = Substitute(slope, term => term == x ? predicted : null);
        Term position = Fma(Product(x.Graph.Number(0.5), push), Sum(slope, predictedSlope), kicked);

        Term change = Difference(predictedSlope, slope);
        Term excess = Fma(Product(terms.Step, change), change, x.Graph.Number(-TrustedChangeOfForce));
        return new() { [x] = position, [error] = Sum(error, Algebra.Max(excess, x.Graph.Number(0))) };
    }
}
