using Demon.Evolution.Rounds;
using Demon.Experiments.Scenarios;
using Demon.Physics;
using Demon.Physics.Formulas;

namespace Demon.Goals;

/// <summary>A requirement compares a formula of measured quantities with a bound, which is usually a number.</summary>
internal sealed record Requirement(string Text, Term Value, Relation Relation, Term Bound)
{
    // It is met within so many standard errors, or within this share of its bound.
    private const double ToleratedErrors = 2;
    private const double ToleratedShare = 0.01;

    /// <summary>It is at most 0 where an inequality holds, and 0 where an equation does.</summary>
    public Term Excess => Relation == Relation.AtLeast ? Bound - Value : Value - Bound;

    public Constraint Constraint => new(Relation == Relation.Equal, Bound.IsNumber ? ToleratedShare * Math.Abs(Bound.Value) : 0);

    /// <exception cref="FormulaException">The text is no comparison, or it compares two numbers.</exception>
    public static Requirement Parse(string text, Vocabulary quantities)
    {
        (Term left, Relation relation, Term right) = new FormulaParser(quantities).Comparison(text);
        if ((left - right).IsNumber) throw new FormulaException(1, "This compares nothing that is measured, so no search can change it.");
        if (!left.IsNumber) return new Requirement(text, left, relation, right);
        Relation reversed = relation == Relation.Equal ? relation : relation == Relation.AtMost ? Relation.AtLeast : Relation.AtMost;
        return new Requirement(text, right, reversed, left);
    }

    /// <summary>Judges it by a measurement, which gives the mean and the error of any formula of the quantities.</summary>
    /// <remarks>An excess that is no greater than the rounding of that measurement is none.</remarks>
    public RequirementResult Judge(Func<Term, Estimate> measure, double rounding = 0)
    {
        Estimate value = measure(Value);
        Estimate excess = measure(Excess);
        double tolerated = Math.Max(ToleratedErrors * excess.Error, ToleratedShare * Math.Abs(measure(Bound).Value));
        bool isMet = (Relation == Relation.Equal ? Math.Abs(excess.Value) : excess.Value) <= tolerated + rounding;
        var shown = MeasuredValue.Of(value.Value, value.Error);
        return new RequirementResult(Text, shown.Value, shown.Error, isMet);
    }
}
