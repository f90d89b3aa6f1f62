using Demon.Goals;
using Demon.Physics.Formulas;
using Demon.Systems.Model;

namespace Demon.Systems.Means;

/// <summary>Holds a task's goal, requirements and further measurements as formulas of means. It serves one thread.</summary>
internal sealed class TaskFormulas
{
    private readonly GoalVocabulary words;

    /// <exception cref="FormulaException">A formula has a mistake.</exception>
    public TaskFormulas(PotentialTask task)
    {
        Task = task;
        Quantities = new Quantities(new Equations(task));
        words = new GoalVocabulary(Quantities);
        var parser = new FormulaParser(words.Vocabulary);
        Goal = parser.Formula(task.Goal.Formula);
        Objective = task.PricesWork ? Goal + task.WorkPrice * Quantities.Work : Goal;
        GoalParts = [.. words.PartsOf(Objective, words.WithOpenConstants(task.Goal.Formula))];
        Requirements = [.. task.Requirements.Select(text => Requirement.Parse(text, words.Vocabulary))];
        Measures = [.. task.Measures.Select(measure => (measure.Name, parser.Formula(measure.Formula)))];
    }

    public PotentialTask Task { get; }

    public Quantities Quantities { get; }

    public Term Goal { get; }

    /// <summary>A search optimises this: the goal, and any price of the work.</summary>
    public Term Objective { get; }

    /// <summary>These are the quantities in the objective, whatever their weights are.</summary>
    public IReadOnlyList<(string Text, Term Mean)> GoalParts { get; }

    public IReadOnlyList<Requirement> Requirements { get; }

    public IReadOnlyList<(string Name, Term Formula)> Measures { get; }

    /// <summary>These are all the formulas that the user has asked for.</summary>
    public IEnumerable<Term> All =>
    [
        Objective, .. Requirements.SelectMany(requirement => new[] { requirement.Value, requirement.Bound, requirement.Excess }),
        .. Measures.Select(measure => measure.Formula), .. GoalParts.Select(part => part.Mean),
    ];

    /// <summary>Whoever asks for a rate expects the system to drift.</summary>
    public bool Drifts => All.SelectMany(Columns.LeavesOf).Any(mean => Quantities.Listed[mean.Index].Statistic == Statistic.Rate);

    public bool CountsFailures(Term formula) => Task.Success is not null && Equations.DependsOn(formula, Quantities.Failure);

    /// <inheritdoc cref="GoalVocabulary.PartsOf"/>
    public IEnumerable<(string Text, Term Mean)> PartsOf(Term formula) => words.PartsOf(formula);
}
