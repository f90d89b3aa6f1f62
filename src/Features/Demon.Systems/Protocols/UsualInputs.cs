using Demon.Physics.Formulas;
using Demon.Systems.Model;

namespace Demon.Systems.Protocols;

/// <summary>Chooses what a network reads and how it sets the controls, where the file does not say.</summary>
internal static class UsualInputs
{
    /// <summary>
    /// It reads the time if there is one, and all variables. A periodic coordinate is read as a point on its circle. Where a system may
    /// drift for ever, a coordinate is read as its distance from the control or the coordinate that the energy ties it to.
    /// </summary>
    public static List<string> Of(PotentialTask task)
    {
        Dictionary<string, string> ties = task.IsPlain || task.Kind.HasDeadline ? [] : TiesOf(task);
        IEnumerable<string> InputsOf(SystemCoordinate own) => own.Period is { } period
            ? [$"sin(2*pi*{own.Name}/{NumberText.Exact(period)})", $"cos(2*pi*{own.Name}/{NumberText.Exact(period)})"]
            : [ties.TryGetValue(own.Name, out string? anchor) ? $"{own.Name} - {anchor}" : own.Name];
        string[] time = task.Kind.HasDuration ? ["t"] : [];
        return [.. time, .. task.Coordinates.SelectMany(InputsOf), .. task.Layout.Velocities];
    }

    /// <summary>Lists the controls that are to be moved by an amount: those without limits that an input compares with a reading.</summary>
    public static int[] Followers(PotentialTask task, IEnumerable<string> inputs)
    {
        if (task.Kind.HasDeadline) return [];
        var formulas = new ProtocolFormulas(task);
        return
        [
            .. formulas.SignalsOf(inputs.Select(formulas.Parse).Where(input => formulas.Reads(input, SignalKind.Reading)))
                .Where(entry => entry.Signal.Kind == SignalKind.Control && IsUnlimited(task.Controls[entry.Signal.Index]))
                .Select(entry => entry.Signal.Index).Order(),
        ];
    }

    /// <summary>Finds a control from which the energy measures the coordinate, as in x − L.</summary>
    public static int? ControlTiedTo(Equations equations, Equation equation) =>
        Partners(equations, equation.Position).FirstOrDefault(term => term.Operation == Operation.Control)?.Index;

    /// <summary>Follows the differences in the energy, such as x − L and x − y, outwards from the controls without limits.</summary>
    public static Dictionary<string, string> TiesOf(PotentialTask task)
    {
        var equations = new Equations(task);
        string NameOf(Term leaf) =>
            leaf.Operation == Operation.Control ? task.Controls[leaf.Index].Name : task.Coordinates[leaf.Index].Name;
        var anchors = new Queue<Term>(
            task.Controls.Index().Where(entry => IsUnlimited(entry.Item)).Select(
                entry => equations.Graph.Leaf(Operation.Control, entry.Index)));
        Dictionary<string, string> ties = [];
        while (anchors.TryDequeue(out Term? anchor))
        {
            foreach (Term other in Partners(equations, anchor).Where(term => term.Operation == Operation.State))
            {
                if (ties.TryAdd(NameOf(other), NameOf(anchor))) anchors.Enqueue(other);
            }
        }

        return ties;
    }

    private static bool IsUnlimited(Control control) => double.IsInfinity(control.Min) && double.IsInfinity(control.Max);

    private static IEnumerable<Term> Partners(Equations equations, Term leaf) => TermGraph.InOrder(equations.Energy)
        .Where(term => term.Operation == Operation.Subtract && term.Operands.Contains(leaf))
        .SelectMany(term => term.Operands).Where(term => term != leaf);
}
