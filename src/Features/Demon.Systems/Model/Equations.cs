using Demon.Physics.Formulas;
using Demon.Systems.Integrators;

namespace Demon.Systems.Model;

/// <summary>This is the equation of one coordinate, in which the slope is ∂U/∂q − force. Only a switch has a rate of flips.</summary>
internal sealed record Equation(SystemCoordinate Coordinate, Term Position, Term? Velocity, double Mass, double Friction)
{
    /// <summary>∂U/∂q.</summary>
    public required Term Gradient { get; init; }

    public required Term Force { get; init; }

    public required Term Temperature { get; init; }

    public Term? Flips { get; init; }

    public Term Slope => Gradient - Force;

    public Term RootOfTemperature => Algebra.Apply(Operation.Sqrt, Temperature);

    public int Row => Position.Index;
}

/// <summary>Holds the formulas of a task's system as terms. Those who use it add to its graph, so it serves one thread.</summary>
internal sealed class Equations
{
    /// <exception cref="FormulaException">A formula has a mistake.</exception>
    public Equations(PotentialTask task)
    {
        Task = task;
        Layout = task.Layout;
        Terms = new StepTerms(Graph, Layout);
        var forces = new FormulaParser(Vocabularies.OfForces(task, Graph));
        Energy = task.Energy is null ? Graph.Number(0) : forces.Formula(task.Energy);
        All = [.. task.Coordinates.Select(coordinate => EquationOf(coordinate, forces))];
        Moving = [.. All.Where(equation => equation.Flips is null)];
    }

    public PotentialTask Task { get; }

    public StateLayout Layout { get; }

    public TermGraph Graph { get; } = new();

    /// <summary>It has the rows that a trajectory carries along beside the layout's.</summary>
    public StepTerms Terms { get; }

    public Term Energy { get; }

    public IReadOnlyList<Equation> All { get; }

    /// <summary>These are all but the switches.</summary>
    public IReadOnlyList<Equation> Moving { get; }

    /// <summary>Says whether a force may jump at some place, which lowers the order of any integrator.</summary>
    public bool HasKinks => TermGraph.InOrder(Moving.Select(equation => equation.Slope))
        .Any(term => term.Moves && term.Operation is Operation.Sign or Operation.Less);

    /// <summary>The energy has the logarithms of these. Where one is negative the energy has no value, although its slope has.</summary>
    public IEnumerable<Term> Walls =>
        TermGraph.InOrder(Energy).Where(term => term is { Operation: Operation.Log, Moves: true }).Select(term => term[0]);

    /// <summary>Gives the one temperature, if all forces come from the energy and all coordinates share a bath. Otherwise null.</summary>
    public Term? CommonTemperature =>
        All.All(equation => equation.Flips is null && equation.Force.Is(0) && equation.Temperature == All[0].Temperature)
            ? All[0].Temperature
            : null;

    /// <summary>Says whether the second law and Jarzynski's equality hold in their usual form, with a free energy in kT.</summary>
    public bool HasFreeEnergy =>
        CommonTemperature?.Is(1) == true && All.All(equation => equation.Coordinate is { Period: null, Start: null });

    public static bool DependsOn(Term formula, Term variable) => TermGraph.InOrder(formula).Contains(variable);

    public static Term AtControls(Term formula, double[] controls) =>
        TermGraph.Substitute(formula, term => term.Operation == Operation.Control ? term.Graph.Number(controls[term.Index]) : null);

    public int[] WaitingRows() => [.. All.Except(Moving).Select(equation => Terms.Row(StateRow.Waiting, equation.Row).Index)];

    /// <summary>Gives the potential and the kinetic energy together.</summary>
    public Term WholeEnergy() => All.Where(own => own.Velocity is not null)
        .Select(own => own.Mass / 2 * (own.Velocity! * own.Velocity!))
        .Aggregate(Energy, Algebra.Add);

    /// <summary>Gives the margin by which a trajectory succeeds. It is positive where it does.</summary>
    public Term Margin() =>
        Task.Success is null ? Graph.Number(1) : new FormulaParser(Vocabularies.OfTrajectory(Task, Graph)).Condition(Task.Success);

    /// <summary>Gives the derivatives of a coordinate's slope by the coordinates that it depends on, the switches apart.</summary>
    public IEnumerable<(Equation Other, Term Stiffness)> StiffnessesOf(Equation equation)
    {
        HashSet<Term> read = [.. TermGraph.InOrder(equation.Slope)];
        return Moving.Where(other => read.Contains(other.Position))
            .Select(other => (other, Algebra.Derivative(equation.Slope, other.Position)));
    }

    /// <summary>A linear force is linear in the coordinates, whatever the controls do to its coefficients.</summary>
    public bool IsLinear() => !HasKinks && Moving.SelectMany(StiffnessesOf).All(entry => !entry.Stiffness.Moves);

    private Equation EquationOf(SystemCoordinate coordinate, FormulaParser forces)
    {
        Term position = Layout.Variable(Graph, coordinate.Name);
        double mass = Task.MassOf(coordinate);
        Term? velocity = mass > 0 ? Layout.Variable(Graph, coordinate.VelocityName) : null;
        return new Equation(coordinate, position, velocity, mass, Task.FrictionOf(coordinate))
        {
            Gradient = coordinate.IsSwitch ? Graph.Number(0) : Algebra.Derivative(Energy, position),
            Force = coordinate.Force is null ? Graph.Number(0) : forces.Formula(coordinate.Force),
            Flips = coordinate.Flips is null ? null : forces.Formula(coordinate.Flips),
            Temperature = coordinate.Temperature is null
                ? Graph.Number(1)
                : new FormulaParser(Vocabularies.OfTemperature(Task, Graph)).Formula(coordinate.Temperature),
        };
    }
}
