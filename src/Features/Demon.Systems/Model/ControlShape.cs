using Demon.Physics.Protocols;

namespace Demon.Systems.Model;

internal enum SignalKind
{
    /// <summary>The share of the duration that has passed.</summary>
    Time,
    Position,
    Velocity,

    /// <summary>A control's value before it is set anew. The controller knows it at once and without noise.</summary>
    Control,
}

/// <summary>An input of a protocol.</summary>
/// <param name="Kind">What it reads.</param>
/// <param name="Index">Of a control, its place among the controls. Of a reading, how many events ago it was the newest.</param>
internal sealed record Signal(SignalKind Kind, int Index = 0)
{
    public bool IsReading => Kind is SignalKind.Position or SignalKind.Velocity;

    public string Name(PotentialTask task) => Kind switch
    {
        SignalKind.Time => "t",
        SignalKind.Position => new Input(Sensor.Position, Index).ToString(),
        SignalKind.Velocity => new Input(Sensor.Velocity, Index).ToString(),
        SignalKind.Control => task.Controls[Index].Name,
        _ => throw new InvalidOperationException($"{Kind} has no name."),
    };
}

/// <summary>
/// A family of protocols for the controls of a potential. Each control is a sum of terms, plus an output of the network if there is one,
/// brought within its limits. A term is a product of inputs times a coefficient, which is given at the knots and is linear between them.
/// A schedule has only the term without inputs. The parameters are the coefficients, by control, term and knot, and then the network's.
/// </summary>
/// <param name="Controls">How many it sets.</param>
/// <param name="Knots">The steps at which the coefficients are given, in order, from the first step to the last.</param>
/// <param name="Inputs">None for a schedule.</param>
/// <param name="Terms">For each term, the places of the inputs that it multiplies: none, one or two. The first term has none.</param>
/// <param name="Network">Of all inputs, with an output for each control.</param>
internal sealed record ControlShape(int Controls, int[] Knots, IReadOnlyList<Signal> Inputs, int[][] Terms, NetworkShape? Network)
{
    public int Coefficients => Controls * Terms.Length * Knots.Length;

    /// <summary>A task without controls has one idle parameter, since a genome cannot be empty.</summary>
    public int ParameterCount => Math.Max(1, Coefficients + (Network?.ParameterCount ?? 0));

    public bool IsSchedule => Inputs.Count == 0;

    public bool HasFeedback => Inputs.Any(input => input.IsReading);

    public static ControlShape Schedule(PotentialTask task, int knots) => new(task.Controls.Count, PlaceKnots(task, knots), [], [[]], null);

    /// <param name="task">The task.</param>
    /// <param name="knots">How many.</param>
    /// <param name="inputs">At least one.</param>
    /// <param name="network">
    /// Its layers and options. Without hidden layers there is no network, and without a path only the first term.
    /// </param>
    public static ControlShape Feedback(PotentialTask task, int knots, IReadOnlyList<Signal> inputs, NetworkShape network)
    {
        int[] linear = [.. Enumerable.Range(0, inputs.Count).Where(i => network.LinearPath && inputs[i].Kind != SignalKind.Time)];

        // A steady task has no knots to pay for, so it can afford the products that a symmetric potential needs, such as x v.
        int[] newest = [.. linear.Where(i => !task.Timed && inputs[i] is { IsReading: true, Index: 0 })];
        IEnumerable<int[]> products = from first in newest from second in newest where first <= second select new[] { first, second };
        int[][] terms = [[], .. linear.Select(input => new[] { input }), .. products];

        NetworkShape layers = network with { Inputs = [.. inputs.Select(_ => Input.X)], Outputs = task.Controls.Count, LinearPath = false };
        return new(task.Controls.Count, PlaceKnots(task, knots), inputs, terms, network.Hidden.Count > 0 ? layers : null);
    }

    /// <summary>The place among the parameters of a coefficient's first knot.</summary>
    public int FirstKnot(int control, int term) => (control * Terms.Length + term) * Knots.Length;

    /// <summary>The last knot at or before a step, and how far the step lies towards the next.</summary>
    public (int Knot, double Share) Locate(long step)
    {
        if (step >= Knots[^1]) return (Knots.Length - 1, 0);
        int found = Array.BinarySearch(Knots, (int)step);
        int knot = found >= 0 ? found : ~found - 1;
        return (knot, (double)(step - Knots[knot]) / (Knots[knot + 1] - Knots[knot]));
    }

    public double Coefficient(ReadOnlySpan<double> parameters, int control, int term, (int Knot, double Share) place)
    {
        int index = FirstKnot(control, term) + place.Knot;
        return place.Share == 0 ? parameters[index] : parameters[index] + place.Share * (parameters[index + 1] - parameters[index]);
    }

    /// <summary>The controls of a schedule during one step.</summary>
    public void Scheduled(PotentialTask task, ReadOnlySpan<double> parameters, int step, Span<double> controls)
    {
        (int, double) place = Locate(step);
        for (int i = 0; i < Controls; i++) controls[i] = task.Controls[i].Limit(Coefficient(parameters, i, 0, place));
    }

    /// <summary>
    /// Closer together towards both ends, where the best protocols jump and kick. With a knot for each step it is a table.
    /// </summary>
    private static int[] PlaceKnots(PotentialTask task, int count)
    {
        if (!task.Timed || Math.Min(count, task.Steps) == 1) return [0];
        count = Math.Min(count, task.Steps);
        int[] knots = new int[count];
        for (int i = 0; i < count; i++)
        {
            double even = (double)i / (count - 1);
            double crowded = even * even * (3 - 2 * even);
            knots[i] = i + (int)Math.Round(crowded * (task.Steps - count));
        }

        return knots;
    }
}
