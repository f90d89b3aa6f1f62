using Demon.Physics.Formulas;
using Demon.Systems.Integrators;
using Demon.Systems.Model;

namespace Demon.Systems.Means;

/// <summary>Says which quantities a goal, a requirement or a measurement may use in a task, and why it cannot use the others.</summary>
internal sealed class GoalVocabulary
{
    private readonly Quantities quantities;
    private readonly PotentialTask task;
    private readonly Dictionary<Term, string> texts = [];

    public GoalVocabulary(Quantities quantities)
    {
        this.quantities = quantities;
        task = quantities.Equations.Task;
        Vocabulary = new Vocabulary(quantities.Graph);
        foreach (Control control in task.Controls.Where(control => control.IsFixed))
            Vocabulary.Names[control.Name] = quantities.Graph.Number(control.Start);
        foreach (string name in task.Layout.Names.Concat(task.Controls.Select(control => control.Name)))
        {
            Vocabulary.Misplaced[name] = $"{name} differs between trajectories or times, so it must stand inside a quantity. " +
                $"Did you mean {(task.Kind.HasDeadline ? "final" : "average")}({name})?";
        }

        Vocabulary.Misplaced[Vocabularies.Initial] = "initial is a value of one trajectory. Put it inside a quantity such as final(...).";
        AddWords();
        AddStatistics();
    }

    public Vocabulary Vocabulary { get; }

    /// <summary>Lists the quantities in formulas that were read with this vocabulary, each as it was typed.</summary>
    public IEnumerable<(string Text, Term Mean)> PartsOf(params IEnumerable<Term> formulas)
    {
        // A quantity that is a formula of others, as the power may be, hides those.
        HashSet<Term> found = [];
        var waiting = new Stack<Term>(formulas);
        while (waiting.TryPop(out Term? term))
        {
            if (!found.Add(term) || texts.ContainsKey(term)) continue;
            foreach (Term operand in term.Operands) waiting.Push(operand);
        }

        return texts.Where(entry => found.Contains(entry.Key)).Select(entry => (entry.Value, entry.Key));
    }

    /// <summary>Reads a formula in which the constants stay unknown, so that a weight of 0 removes no quantity from it.</summary>
    public Term WithOpenConstants(string text)
    {
        var open = new Vocabulary(quantities.Graph);
        foreach ((string name, Quantifier quantifier) in Vocabulary.Quantifiers) open.Quantifiers[name] = quantifier;
        foreach ((int index, (string name, Term term)) in Vocabulary.Names.Index())
            open.Names[name] = term.IsNumber ? quantities.Graph.Leaf(Operation.Control, index) : term;
        return new FormulaParser(open).Formula(text);
    }

    private void AddWords()
    {
        const string NeedsCycle =
            "a task of the kind \"cycle\", in which a control sets the temperature of all coordinates and no force acts";
        bool timed = task.Kind.HasDeadline;
        bool isCycle = task.Kind.HasDuration && !timed;
        AddWord("work", task.Kind.HasDuration ? quantities.Work : null, "a duration, and a steady task has none. Did you mean power?");
        AddWord("power", timed ? null : quantities.Power, "a steady task or a cycle, and this one is timed. Did you mean work?");
        AddWord("failure", task.Success is null ? null : quantities.Failure, "a timed task with task.success, such as \"x < 0\".");
        AddWord("efficiency", isCycle ? quantities.Efficiency : null, $"{NeedsCycle}.");
    }

    private void AddWord(string word, Term? mean, string need)
    {
        if (mean is null)
        {
            Vocabulary.Misplaced[word] = $"{word} needs {need}";
            return;
        }

        Vocabulary.Names[word] = mean;
        texts.TryAdd(mean, word);
    }

    private void AddStatistics()
    {
        Equations equations = quantities.Equations;
        Term work = equations.Terms.Row(StateRow.Work);
        Vocabulary ofState = Vocabularies.OfTrajectory(task, equations.Graph);
        Vocabulary withWork = Vocabularies.OfTrajectory(task, equations.Graph);
        if (task.Kind.HasDuration) withWork.Names.TryAdd("work", work);
        else withWork.Misplaced["work"] = Vocabulary.Misplaced["work"];

        Term Variance(Term formula) => task.Kind.HasDeadline || formula == work || !Equations.DependsOn(formula, work)
            ? quantities.Variance(formula)
            : throw new FormatException("In a cycle the work stands alone in a variance: write variance(work).");
        AddStatistic("average", ofState, quantities.Average);
        AddStatistic("rate", ofState, quantities.Rate);
        AddStatistic("variance", withWork, Variance);
        if (task.Kind.HasDeadline) AddStatistic("final", withWork, quantities.Final);
        else Vocabulary.Misplaced["final"] = "final needs a timed task, and this one never ends. Did you mean average?";
    }

    private void AddStatistic(string name, Vocabulary inner, Func<Term, Term> meanOf)
    {
        Term Make(Term argument, string text)
        {
            Term mean = meanOf(argument);
            texts.TryAdd(mean, $"{name}({text})");
            return mean;
        }

        Vocabulary.Quantifiers[name] = new Quantifier(inner, Make);
    }
}
