using Demon.Goals;
using Demon.Physics.Formulas;
using Demon.Programs.Keys;

namespace Demon.Programs;

/// <summary>The objective and the requirements, as formulas of one evaluation's outputs and parameters. Threads may share it.</summary>
internal sealed class ProgramGoal
{
    private readonly List<Term> terms;
    private readonly Interpreter interpreter;

    /// <exception cref="BadInputException">A formula has a mistake.</exception>
    public ProgramGoal(RawSettings settings, ProgramCommand command)
    {
        Vocabulary names = VocabularyOf(command);
        Setting? goal = GoalKeys.GoalIn(settings);
        Text = goal?.Text() ?? command.Outputs[0];
        MoreIsBetter = goal?.Key == GoalKeys.Maximise;
        Objective = goal is null ? names.Names[Text] : FormulaSetting.Parse(goal, () => new FormulaParser(names).Formula(Text));
        Requirement Read(Setting item) => FormulaSetting.Parse(item, () => Requirement.Parse(item.Text(), names));
        Requirements = [.. GoalKeys.RequirementsIn(settings).Select(Read)];
        Outputs = [.. command.Outputs.Select(output => names.Names[output])];

        IEnumerable<Term> sides = Requirements.SelectMany(requirement => (Term[])[requirement.Value, requirement.Bound]);
        terms = [Objective, .. Requirements.Select(requirement => requirement.Excess), .. sides, .. Outputs];
        interpreter = new Interpreter(terms);
    }

    public string Text { get; }

    public bool MoreIsBetter { get; }

    public Term Objective { get; }

    public IReadOnlyList<Requirement> Requirements { get; }

    public IReadOnlyList<Term> Outputs { get; }

    /// <summary>How many quantities <see cref="Evaluate"/> gives. The objective is the first, and the excesses follow.</summary>
    public int Count => terms.Count;

    public int PlaceOf(Term quantity) => terms.IndexOf(quantity);

    public double[] Evaluate(double[] question, double[] answer)
    {
        double[] quantities = new double[Count];
        interpreter.Evaluate(answer, question, quantities);
        return quantities;
    }

    private static Vocabulary VocabularyOf(ProgramCommand command)
    {
        var names = Vocabulary.Of(new TermGraph(), state: command.Outputs, controls: []);
        int count = 0;
        foreach (Parameter parameter in command.Parameters)
        {
            int first = count;
            count += parameter.Size;
            string elements = $"{parameter.Name} has the elements {parameter.Elements[0].Name} to {parameter.Elements[^1].Name}.";
            Term ElementAt(int index) => index >= 0 && index < parameter.Size
                ? names.Graph.Leaf(Operation.Control, first + index)
                : throw new FormatException(elements);
            if (parameter.IsVector)
            {
                names.Indexed[parameter.Name] = ElementAt;
                names.Misplaced[parameter.Name] = $"{elements} Name one of them.";
            }
            else
            {
                names.Names[parameter.Name] = ElementAt(0);
            }
        }

        return names;
    }
}
