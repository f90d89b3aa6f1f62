using Demon.Physics.Protocols;

namespace Demon.Systems.Model;

/// <summary>
/// A shape is a family of protocols. Each control is a sum of terms, plus an output of the network if there is one,
/// brought within its limits. A term is a product of inputs times a coefficient, which is given at the knots and is linear between them.
/// A schedule has only the term without inputs. The parameters are the coefficients, by control, term and knot, and then the network's.
/// </summary>
/// <remarks>
/// The knots are steps, in order from the first to the last. Each term lists the places of the inputs that it multiplies: none for the
/// first, and otherwise one or two. The network reads all inputs, and has an output for each control.
/// </remarks>
internal sealed record ControlShape(int Controls, int[] Knots, IReadOnlyList<Input> Inputs, int[][] Terms, NetworkShape? Network)
{
    public int Coefficients => Controls * Terms.Length * Knots.Length;

    /// <summary>A task without controls has one idle parameter, since a genome cannot be empty.</summary>
    public int ParameterCount => Math.Max(1, Coefficients + (Network?.ParameterCount ?? 0));

    public bool IsSchedule => Inputs.Count == 0;

    public bool HasFeedback => Inputs.Any(input => input.IsReading);

    public static ControlShape Schedule(PotentialTask task, int knots) => new(task.Controls.Count, PlaceKnots(task, knots), [], [[]], null);

    /// <summary>Without hidden layers there is no network, and without a linear path there is only the first term.</summary>
    public static ControlShape Feedback(PotentialTask task, int knots, IReadOnlyList<Input> inputs, NetworkShape network)
    {
        int[] linear = [.. Enumerable.Range(0, inputs.Count).Where(i => network.LinearPath && inputs[i].Sensor != Sensor.Time)];

        // A steady task has no knots to pay for, so it can afford the products that a symmetric potential needs, such as x v.
        int[] newest = [.. linear.Where(i => !task.Kind.HasDeadline && inputs[i] is { IsReading: true, Age: 0 })];
        IEnumerable<int[]> products = from first in newest from second in newest where first <= second select new[] { first, second };
        int[][] terms = [[], .. linear.Select(input => new[] { input }), .. products];

        NetworkShape layers = network with { Inputs = inputs, Outputs = task.Controls.Count, LinearPath = false };
        return new(task.Controls.Count, PlaceKnots(task, knots), inputs, terms, network.Hidden.Count > 0 ? layers : null);
    }

    public int FirstKnot(int control, int term) => (control * Terms.Length + term) * Knots.Length;

    /// <summary>Finds the last knot at or before a step, and how far the step lies towards the next.</summary>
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

    public void Scheduled(PotentialTask task, ReadOnlySpan<double> parameters, int step, Span<double> controls)
    {
        (int, double) place = Locate(step);
        for (int i = 0; i < Controls; i++) controls[i] = task.Controls[i].Limit(Coefficient(parameters, i, 0, place));
    }

    /// <summary>Knots lie closer together towards both ends, where the best protocols jump and kick.</summary>
    private static int[] PlaceKnots(PotentialTask task, int count)
    {
        if (!task.Kind.HasDeadline || Math.Min(count, task.Steps) == 1) return [0];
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
