using Demon.Physics.Formulas;
using Demon.Systems.Kinds;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Report;

/// <summary>
/// Chooses what the figures follow. The places are the first two coordinates, those of the energy before the others and switches last. In
/// a system that drifts, each is taken from the control or the coordinate that it is tied to.
/// </summary>
internal sealed class ShownValues
{
    public ShownValues(TaskFormulas formulas)
    {
        Equations equations = formulas.Quantities.Equations;
        PotentialTask task = equations.Task;
        Dictionary<string, string> ties = UsualInputs.TiesOf(task);
        Equation[] chosen = [.. equations.All.OrderBy(own => own.Flips is not null).ThenBy(own => own.Gradient.Is(0)).Take(2)];
        Drifts = formulas.Drifts && !task.Kind.HasDeadline;
        string LabelOf(SystemCoordinate own) =>
            Drifts && own.Period is null && ties.TryGetValue(own.Name, out string? anchor) ? $"{own.Name} − {anchor}" : own.Name;
        Labels = [.. chosen.Select(equation => LabelOf(equation.Coordinate))];
        Places = new Interpreter([.. Labels.Select(new FormulaParser(Vocabularies.OfForces(task, equations.Graph)).Formula)]);
        Periods = [.. chosen.Select(equation => equation.Coordinate.Period)];
        IsSwitch = [.. chosen.Select(equation => equation.Flips is not null)];
        Anchors = [.. chosen.Select(equation => Drifts ? null : UsualInputs.ControlTiedTo(equations, equation))];

        Term Control(int index) => equations.Graph.Leaf(Operation.Control, index);
        Driving = Enumerable.Range(0, task.Controls.Count).Cast<int?>().FirstOrDefault(
            i => Equations.DependsOn(equations.Energy, Control(i!.Value)));
        if (task.Kind == TaskKind.Cycle && Driving is { } driving)
            OfCycle = new Interpreter(equations.WholeEnergy(), Algebra.Derivative(equations.Energy, Control(driving)));
    }

    public bool Drifts { get; }

    public string[] Labels { get; }

    public Interpreter Places { get; }

    public double?[] Periods { get; }

    public bool[] IsSwitch { get; }

    /// <summary>Each place may have a control that is a position too, as the centre of a trap is.</summary>
    public int?[] Anchors { get; }

    /// <summary>It is the first control in the energy.</summary>
    public int? Driving { get; }

    /// <summary>Gives the whole energy and its slope by the driving control. Only a cycle with such a control has it.</summary>
    public Interpreter? OfCycle { get; }

    public string AxisOf(int place) => IsSwitch[place] ? Labels[place] : $"{Labels[place]} (σ)";
}
