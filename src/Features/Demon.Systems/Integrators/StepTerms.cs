using Demon.Physics.Formulas;

namespace Demon.Systems.Integrators;

/// <summary>Each trajectory carries such rows along, after those of its <see cref="StateLayout"/> and their values at the start.</summary>
internal enum StateRow
{
    Work,

    /// <summary>The steps of the coordinates without mass may have made or lost this energy, in kT.</summary>
    StepError,

    /// <summary>The forces on the coordinates with a mass account for this change of the potential energy.</summary>
    Climb,

    /// <summary>It is the integral over time of v², as the bath meets it.</summary>
    SquaredVelocity,

    /// <summary>The whole energy over the temperature has changed by this at the changes of the controls.</summary>
    Entropy,

    // These two are the greatest values so far of the inverse temperature and of the temperature.
    Coldness,
    Hottest,

    /// <summary>The margin is positive where a trajectory succeeds.</summary>
    LeastMargin,

    /// <summary>A periodic coordinate has gone round so many times. Each has a row of this kind.</summary>
    Turns,

    /// <summary>A switch flips when the integral of its rate has used this up. Each has a row of this kind.</summary>
    Waiting,

    /// <summary>Each column of a sample has a row of this kind, for its integral over time or its value at the end.</summary>
    Column,
}

/// <summary>Makes the leaves from which a step is built, and keeps the formula of each coefficient as a function of the step h.</summary>
internal sealed class StepTerms(TermGraph graph, StateLayout layout)
{
    private readonly OrderedDictionary<string, Func<double, double>> coefficients = [];
    private readonly List<(int, int)> noises = [];
    private readonly List<(StateRow, int)> rows = [(StateRow.Work, 0)];

    public Term Step => Coefficient("step", h => h);

    public Term HalfStep => Coefficient("half step", h => h / 2);

    /// <summary>A substep takes so many rows of noise.</summary>
    public int Noises => noises.Count;

    public int Rows => 2 * layout.Rows + rows.Count;

    public Term Noise(int coordinate, int which = 0) => graph.Leaf(Operation.Noise, PlaceOf(noises, (coordinate, which)));

    public Term Row(StateRow kind, int index = 0) => graph.Leaf(Operation.State, 2 * layout.Rows + PlaceOf(rows, (kind, index)));

    public Term Coefficient(string name, Func<double, double> formula)
    {
        coefficients.TryAdd(name, formula);
        return graph.Leaf(Operation.Setting, coefficients.IndexOf(name));
    }

    public double[] CoefficientsAt(double step) => [.. coefficients.Values.Select(formula => formula(step))];

    private static int PlaceOf<T>(List<T> known, T item)
    {
        if (!known.Contains(item)) known.Add(item);
        return known.IndexOf(item);
    }
}
