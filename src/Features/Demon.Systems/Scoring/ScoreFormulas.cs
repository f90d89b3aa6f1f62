using Demon.Evolution.Rounds;
using Demon.Goals;
using Demon.Physics.Formulas;
using Demon.Systems.Means;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

/// <summary>
/// Turns a genome's means into its results in a search. A search would gain from any error of the integrator, so a score and a requirement
/// pay for that error as if it were work, and count only where it is small. Threads may share it.
/// </summary>
internal sealed class ScoreFormulas
{
    // The mean error of the integrator may be so many kT, and this share of the work that is spent.
    private const double ToleratedError = 0.1;
    private const double ToleratedShare = 0.01;

    // It gives the score and then the excess of each requirement.
    private readonly Interpreter ranked;
    private readonly Interpreter shown;
    private readonly Interpreter errorBeyondTolerance;

    public ScoreFormulas(PotentialTask task, Softness? softness)
    {
        var formulas = new TaskFormulas(task);
        Quantities quantities = formulas.Quantities;
        Term objective = softness is null
            ? formulas.Objective
            : TermGraph.Substitute(formulas.Objective, mean => mean == quantities.Failure ? quantities.SoftFailure(softness) : null);
        Term score = (task.Goal.MoreIsBetter ? objective : -objective) - quantities.ErrorOf(objective);
        Term Excess(Requirement own) => own.Relation == Relation.Equal ? own.Excess : own.Excess + quantities.ErrorOf(own.Excess);
        Term[] all = [score, .. formulas.Requirements.Select(Excess)];

        // Without a deadline, the limit is for each relaxation time.
        Term spent = Algebra.Max(quantities.SummedWork, quantities.Graph.Number(0));
        Term tolerated =
            quantities.Graph.Number(ToleratedError / (task.Kind.HasDeadline ? 1 : task.RelaxationTime)) + ToleratedShare * spent;
        Term beyond = quantities.StepError - tolerated;

        Columns = new Columns(quantities, [.. all, formulas.Goal, beyond]);
        (ranked, shown, errorBeyondTolerance) = (Columns.Interpreter(all), Columns.Interpreter(formulas.Goal), Columns.Interpreter(beyond));
    }

    public Columns Columns { get; }

    /// <summary>
    /// Writes the results from the means of all trajectories and of two independent halves. It says whether the step was too coarse. A
    /// genome whose trajectories escape has no score at any step, and is not tried again.
    /// </summary>
    public bool Write(double[] means, double[] firstHalf, double[] secondHalf, long cost, Span<double> results, int genome)
    {
        double[] values = ranked.All(means, []);
        double[] contrasts = [.. ranked.All(firstHalf, []).Zip(ranked.All(secondHalf, []), (first, second) => (first - second) / 2)];
        bool hasEscaped = !double.IsFinite(means[0]);
        bool isTooCoarse = !hasEscaped && errorBeyondTolerance.At(means, []) > 0;
        var tally = new Tally(hasEscaped || isTooCoarse ? double.NaN : values[0], shown.At(means, []), contrasts[0], cost)
        {
            Excesses = values[1..],
            ExcessContrasts = contrasts[1..],
        };
        tally.Write(results, genome);
        return isTooCoarse;
    }
}
