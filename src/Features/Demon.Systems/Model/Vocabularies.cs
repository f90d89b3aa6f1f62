using Demon.Physics.Formulas;

namespace Demon.Systems.Model;

/// <summary>
/// Says which names each formula of a system may use, and where the others belong. A constant control is a number in all.
/// </summary>
internal static class Vocabularies
{
    public const string Initial = "initial";

    public static readonly string[] Statistics = ["final", "average", "rate", "variance"];

    public static Vocabulary OfTemperature(PotentialTask task, TermGraph graph)
    {
        Vocabulary vocabulary = Basic(task, graph, control => graph.Leaf(Operation.Control, control));
        foreach (string name in task.Layout.Names)
            vocabulary.Misplaced[name] = $"A temperature is a formula of the controls, and cannot depend on {name}.";
        return vocabulary;
    }

    /// <summary>The energy, the forces and the rates of flipping read the coordinates and the controls.</summary>
    public static Vocabulary OfForces(PotentialTask task, TermGraph graph)
    {
        Vocabulary vocabulary = Basic(task, graph, control => graph.Leaf(Operation.Control, control));
        foreach ((int row, string name) in task.Layout.Positions.Index()) vocabulary.Names[name] = graph.Leaf(Operation.State, row);
        foreach (string name in task.Layout.Velocities)
            vocabulary.Misplaced[name] = $"{name} is not known here. Only a success, a goal and a protocol can read a velocity.";
        return vocabulary;
    }

    /// <summary>A success and the argument of a quantity read one trajectory. Its start is in the rows that follow the layout's.</summary>
    public static Vocabulary OfTrajectory(PotentialTask task, TermGraph graph)
    {
        int rows = task.Layout.Rows;
        return WithInitial(
            OfState(task, graph, row => graph.Leaf(Operation.State, row), control => graph.Leaf(Operation.Control, control)),
            task, row => graph.Leaf(Operation.State, rows + row));
    }

    /// <summary>Gives the names of all variables and controls, each with the term that the caller has for its place.</summary>
    public static Vocabulary OfState(PotentialTask task, TermGraph graph, Func<int, Term> variable, Func<int, Term> control)
    {
        Vocabulary vocabulary = Basic(task, graph, control);
        foreach ((int row, string name) in task.Layout.Names.Index()) vocabulary.Names[name] = variable(row);
        if (vocabulary.Names.TryGetValue("v", out Term? velocity)) vocabulary.Names.TryAdd("v_x", velocity);
        return vocabulary;
    }

    public static Vocabulary WithInitial(Vocabulary vocabulary, PotentialTask task, Func<int, Term> initialVariable)
    {
        TermGraph graph = vocabulary.Graph;
        Vocabulary atStart = OfState(task, graph, initialVariable, control => graph.Number(task.Controls[control].Start));
        vocabulary.Quantifiers[Initial] = new Quantifier(atStart, (term, _) => term);
        return vocabulary;
    }

    private static Vocabulary Basic(PotentialTask task, TermGraph graph, Func<int, Term> control)
    {
        var vocabulary = new Vocabulary(graph);
        foreach ((int index, Control own) in task.Controls.Index())
            vocabulary.Names[own.Name] = own.IsFixed ? graph.Number(own.Start) : control(index);

        foreach (string name in Statistics.Concat(StatedGoal.Words))
        {
            vocabulary.Misplaced[name] =
                $"{name} is a quantity of all trajectories. It belongs in a goal, a requirement or [measure], outside any other quantity.";
        }

        vocabulary.Misplaced[Initial] = "initial belongs inside task.success, a quantity such as final(...), or a protocol.";
        vocabulary.Misplaced["t"] = "This formula cannot read the time. Give it a control, which the protocol then changes.";
        foreach (SystemCoordinate coordinate in task.Coordinates.Where(coordinate => task.MassOf(coordinate) == 0))
            vocabulary.Misplaced[coordinate.VelocityName] = $"{coordinate.Name} has no mass, and therefore no velocity.";
        return vocabulary;
    }
}
