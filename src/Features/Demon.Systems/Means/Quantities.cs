using Demon.Physics.Formulas;
using Demon.Systems.Integrators;
using Demon.Systems.Model;

namespace Demon.Systems.Means;

/// <summary>
/// Writes all that can be measured of a task as formulas of means. The leaves of those formulas are the means of the observables that it
/// has listed, by their places. It serves one thread.
/// </summary>
internal sealed class Quantities(Equations equations)
{
    // A failure counts this much more for each unit by which it misses, so that a search far from any success still has a slope.
    private const double CostOfDistance = 0.01;

    // Temperatures that differ by less than this share are one bath, since rounding would decide the weights of their heats.
    private const double LeastRangeOfBaths = 1e-4;

    private readonly List<Observable> listed = [];
    private readonly PotentialTask task = equations.Task;
    private readonly TermGraph states = equations.Graph;

    public Equations Equations => equations;

    /// <summary>The formulas of means are in this graph, and not in that of the states.</summary>
    public TermGraph Graph { get; } = new();

    public IReadOnlyList<Observable> Listed => listed;

    /// <summary>It is done on the system: in all by a deadline, and otherwise in a unit of time.</summary>
    public Term SummedWork => Summed(StateRow.Work);

    /// <summary>The integrator may have made or lost this energy, in the unit of <see cref="SummedWork"/>.</summary>
    /// <remarks>Where masses alone carry the potential energy, it has the change that neither controls nor forces made.</remarks>
    public Term StepError
    {
        get
        {
            Term error = Graph.Number(0);
            if (equations.Moving.Any(equation => equation.Mass == 0)) error += Summed(StateRow.StepError);
            Equation[] carriers = [.. equations.All.Where(equation => Equations.DependsOn(equations.Energy, equation.Position))];
            if (carriers.Length == 0 || !carriers.All(equation => equation is { Mass: > 0, Coordinate.Period: null })) return error;
            Term change = (task.Kind.HasDeadline ? task.Duration : 1) * Rate(equations.Energy);
            return error + Algebra.Apply(Operation.Abs, change - SummedWork - Summed(StateRow.Climb));
        }
    }

    /// <summary>It is done in a timed task, or in one cycle.</summary>
    public Term Work => task.Kind.HasDeadline ? SummedWork : task.Duration * SummedWork;

    public Term WorkPower => -task.RelaxationTime * SummedWork;

    /// <summary>Only the plain underdamped particle has it.</summary>
    public Term? SquaredVelocity => task is { IsPlain: true, Damping.Mass: > 0 } ? Summed(StateRow.SquaredVelocity) : null;

    /// <summary>With <see cref="SquaredVelocity"/>, the bath gives the heat 1 − ⟨v²⟩. That is the power, with far less noise.</summary>
    public Term Power => SquaredVelocity is { } squared ? Graph.Number(1) - squared : WorkPower;

    public Term Failure => Final(Algebra.IfLess(states.Number(0), equations.Margin(), states.Number(0), states.Number(1)));

    /// <summary>
    /// It is the heat that one cycle takes in, or null unless all coordinates share one temperature that a control sets. Heat at the
    /// temperature T counts with the weight (1/T_cold − 1/T)/(1/T_cold − 1/T_hot), which for two baths gives just that of the hot one.
    /// </summary>
    public Term? HeatIn
    {
        get
        {
            if (equations.CommonTemperature is not { IsNumber: false }) return null;

            // Over a cycle the heat is minus the work, and the sum of heat over T is minus the entropy of the controls' changes.
            Term coldness = Final(equations.Terms.Row(StateRow.Coldness));
            Term range = coldness - Graph.Number(1) / Final(equations.Terms.Row(StateRow.Hottest));
            Term resolved = Algebra.IfLess(range, LeastRangeOfBaths * coldness, Graph.Number(0), range);
            return (task.Duration * Summed(StateRow.Entropy) - coldness * Work) / resolved;
        }
    }

    public Term? Efficiency => HeatIn is { } heat ? -Work / heat : null;

    public Term Mean(Observable quantity)
    {
        if (!listed.Contains(quantity)) listed.Add(quantity);
        return Graph.Leaf(Operation.State, listed.IndexOf(quantity));
    }

    public Term Final(Term formula) => Mean(new Observable(Statistic.Final, formula));

    public Term Average(Term formula) => Mean(new Observable(Statistic.Average, formula));

    /// <summary>A periodic coordinate counts with the whole distance that it has travelled.</summary>
    public Term Rate(Term formula)
    {
        Dictionary<Term, Term> travelled = equations.All.Where(equation => equation.Coordinate.Period is not null).ToDictionary(
            equation => equation.Position,
            equation => equation.Position + equation.Coordinate.Period!.Value * equations.Terms.Row(StateRow.Turns, equation.Row));
        return Mean(new Observable(Statistic.Rate, TermGraph.Substitute(formula, travelled.GetValueOrDefault)));
    }

    /// <summary>It is taken over the trajectories at the end of a timed task, and otherwise over their times too.</summary>
    public Term Variance(Term formula)
    {
        Term Square(Term term) => term * term;
        if (task.Kind.HasDeadline) return Mean(new Observable(Statistic.Final, formula) { IsSquared = true }) - Square(Final(formula));
        if (formula != equations.Terms.Row(StateRow.Work)) return Average(Square(formula)) - Square(Average(formula));
        return task.Duration * task.Duration * Mean(new Observable(Statistic.Growth, formula) { IsSquared = true }) - Square(Work);
    }

    /// <summary>Gives how much a mean of one quantity changes from the first half of the trajectories to the second.</summary>
    public Term Trend(Term mean) => Mean(listed[mean.Index] with { IsTrend = true });

    /// <summary>⟨exp(−(W − ΔF))⟩.</summary>
    public Term Jarzynski(double freeEnergyChange) =>
        Final(Algebra.Apply(Operation.Exp, states.Number(freeEnergyChange) - equations.Terms.Row(StateRow.Work)));

    /// <summary>A search ranks by this smooth stand-in for the failure.</summary>
    public Term SoftFailure(Softness softness)
    {
        Term one = states.Number(1);
        Term Blurred(Term value) => one / (one + Algebra.Apply(Operation.Exp, 1 / softness.Width * value));
        Term margin = equations.Margin();
        Term leastMargin = Algebra.Min(equations.Terms.Row(StateRow.LeastMargin), margin);
        Term soft = Algebra.Max(Blurred(margin), softness.NearMiss * Blurred(leastMargin));
        return Final(soft - CostOfDistance * Algebra.Min(margin, states.Number(0)));
    }

    /// <summary>Gives by how much a formula would change if the error of the integrator were work.</summary>
    public Term ErrorOf(Term formula)
    {
        Term? Moved(Term mean) =>
            mean == SummedWork ? mean + StepError : mean == SquaredVelocity ? mean + task.RelaxationTime * StepError : null;
        return Algebra.Apply(Operation.Abs, TermGraph.Substitute(formula, Moved) - formula);
    }

    private Term Summed(StateRow row) =>
        Mean(new Observable(task.Kind.HasDeadline ? Statistic.Final : Statistic.Growth, equations.Terms.Row(row)));
}
