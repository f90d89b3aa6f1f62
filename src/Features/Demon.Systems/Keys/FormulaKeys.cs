using Demon.Goals;
using Demon.Physics.Formulas;
using Demon.Systems.Kinds;
using Demon.Systems.Means;
using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>Reads the goal, the requirements and [measure], and checks every formula of a task where the file has it.</summary>
internal static class FormulaKeys
{
    public const int MaxMeasures = 32;

    public static readonly Key Measure = new($"measure.{Key.AnyName}", "a further result") { OnResume = OnResume.Changeable };

    public static Key[] All => [.. GoalKeys.All, Measure];

    /// <summary>Says whether a goal is one of the two that a timed task has always had, however it is spelt.</summary>
    public static bool IsWorkOrFailure(Setting goal) => goal.Key == GoalKeys.Minimise && (IsWord(goal, "work") || IsWord(goal, "failure"));

    public static PotentialTask Read(RawSettings settings, PotentialTask task)
    {
        NamedEntry[] measures = NamedEntry.AllIn(settings, Measure);
        if (measures.Length > MaxMeasures)
            throw measures[^1].Settings[0].Refusal($"is one measurement too many. There may be {MaxMeasures}.");
        foreach (NamedEntry entry in measures)
        {
            entry.RequireFreeName("a measurement", []);
            entry.RequireFields();
        }

        static string TextOf(Setting goal) => StatedGoal.Words.FirstOrDefault(word => IsWord(goal, word)) ?? NamedEntry.FormulaOf(goal);
        StatedGoal? goal = GoalKeys.GoalIn(settings) is { } given ? new(TextOf(given), given.Key == GoalKeys.Maximise) : null;
        return task with
        {
            StatedGoal = goal == task.Kind.UsualGoal ? null : goal,
            Requirements = [.. GoalKeys.RequirementsIn(settings).Select(requirement => requirement.Text())],
            Measures = [.. measures.Select(entry => new NamedFormula(entry.Name, NamedEntry.FormulaOf(entry.Given()!)))],
        };
    }

    public static IEnumerable<(Key Key, object? Value)> Write(PotentialTask task) =>
    [
        .. GoalKeys.Write(
            task.Kind == TaskKind.Timed ? task.Goal.Formula : task.StatedGoal?.Formula, task.Goal.MoreIsBetter, task.Requirements),
        .. task.Measures.Select(measure => (Measure.Named(measure.Name), (object?)measure.Formula)),
    ];

    /// <exception cref="BadInputException">A formula has a mistake.</exception>
    public static TaskFormulas Check(RawSettings settings, PotentialTask task)
    {
        var graph = new TermGraph();
        var forces = new FormulaParser(Vocabularies.OfForces(task, graph));
        var temperatures = new FormulaParser(Vocabularies.OfTemperature(task, graph));
        Check(settings[TaskKeys.Energy], forces.Formula);
        foreach (NamedEntry entry in NamedEntry.AllIn(settings, CoordinateKeys.Any))
        {
            Check(entry.Given(CoordinateKeys.Temperature), temperatures.Formula);
            Check(entry.Given(CoordinateKeys.Force), forces.Formula);
            Check(entry.Given(CoordinateKeys.Flips), forces.Formula);
        }

        Check(settings[TaskKeys.Success], new FormulaParser(Vocabularies.OfTrajectory(task, graph)).Condition);
        CheckMeans(settings, task);
        return new TaskFormulas(task);
    }

    /// <summary>Lists every formula of the task, but not those of its protocol.</summary>
    public static IEnumerable<string?> TextsOf(PotentialTask task) =>
    [
        task.Energy, task.Success, task.StatedGoal?.Formula, .. task.Requirements, .. task.Measures.Select(measure => measure.Formula),
        .. task.Coordinates.SelectMany(own => new[] { own.Temperature, own.Force, own.Flips }),
    ];

    // A sign or a number would make it another formula.
    private static bool IsWord(Setting goal, string word) => goal.Is(word) && goal.Text().All(char.IsLetter);

    private static void Check<T>(Setting? setting, Func<string, T> parse)
    {
        if (setting is null) return;
        string text = NamedEntry.FormulaOf(setting);
        FormulaSetting.Parse(setting with { Value = text }, () => parse(text));
    }

    private static void CheckMeans(RawSettings settings, PotentialTask task)
    {
        Vocabulary quantities = new GoalVocabulary(new Quantities(new Equations(task))).Vocabulary;
        var parser = new FormulaParser(quantities);
        Term Goal(string text) => parser.Formula(text) is { IsNumber: false } goal
            ? goal
            : throw new FormulaException(
                1, "This is a constant, so no search can change it. A goal needs a quantity such as average(...).");
        Check(GoalKeys.GoalIn(settings), Goal);
        foreach (Setting requirement in GoalKeys.RequirementsIn(settings)) Check(requirement, text => Requirement.Parse(text, quantities));
        foreach (NamedEntry entry in NamedEntry.AllIn(settings, Measure)) Check(entry.Given(), parser.Formula);
    }
}
