using Demon.Physics.Formulas;
using Demon.Physics.Protocols;
using Demon.Systems.Model;

namespace Demon.Systems.Protocols;

/// <summary>
/// A shape is a family of protocols. Each control is a sum of terms, plus an output of the network if there is one,
/// brought within its limits. A term is a product of inputs times a coefficient, which is given at the knots and is linear between them.
/// A schedule has only the term without inputs. The parameters are the coefficients, by control, term and knot, and then the network's.
/// </summary>
/// <remarks>
/// The knots are steps, in order from the first to the last. The inputs are formulas. Each term lists the places of the inputs that it
/// multiplies: none for the first, and otherwise one or two. The network reads all inputs, and has an output for each control.
/// </remarks>
internal sealed record ControlShape(int Controls, int[] Knots, IReadOnlyList<string> Inputs, int[][] Terms, NetworkShape? Network)
{
    // More inputs than this would have too many products.
    private const int MostFactors = 6;

    /// <summary>A shape of rules has these names of its parameters. It has no terms, and each input is a control's new value.</summary>
    public IReadOnlyList<string>? Free { get; init; }

    /// <summary>These controls are moved by their sum, and not to it.</summary>
    public int[] Moved { get; init; } = [];

    /// <summary>If so, the last parameters are the gaps from each knot to the next, as shares of their sum, round a whole cycle.</summary>
    public bool HasFreeTimes { get; init; }

    public bool HasFeedback { get; init; }

    public int Coefficients => Controls * Terms.Length * Knots.Length;

    /// <summary>A protocol with nothing to choose has one idle parameter, since a genome cannot be empty.</summary>
    public int ParameterCount =>
        Math.Max(1, Coefficients + (Network?.ParameterCount ?? 0) + (Free?.Count ?? 0) + (HasFreeTimes ? Knots.Length : 0));

    public bool IsSchedule => Inputs.Count == 0;

    public static ControlShape Schedule(PotentialTask task, int knots) => new(task.Controls.Count, PlaceKnots(task, knots), [], [[]], null);

    public static ControlShape Rules(PotentialTask task, IReadOnlyList<string> rules, IReadOnlyList<string> free)
    {
        var formulas = new ProtocolFormulas(task, free);
        return new(task.Controls.Count, [0], rules, [], null) { Free = free, HasFeedback = Senses(formulas, rules.Select(formulas.Parse)) };
    }

    /// <summary>Without hidden layers there is no network, and without a linear path there is only the first term.</summary>
    public static ControlShape Feedback(PotentialTask task, int knots, IReadOnlyList<string> inputs, NetworkShape network)
    {
        var formulas = new ProtocolFormulas(task);
        Term[] parsed = [.. inputs.Select(formulas.Parse)];
        bool IsTime(int input) => formulas.Alone(parsed[input])?.Kind == SignalKind.Time;
        bool IsNewest(int input) =>
            formulas.Reads(parsed[input], SignalKind.Reading) && formulas.SignalsOf(parsed[input]).All(entry => entry.Signal.Age == 0);
        int[] linear = [.. Enumerable.Range(0, inputs.Count).Where(input => network.LinearPath && !IsTime(input))];

        // A steady task has no knots to pay for, so it can afford the products that a symmetric potential needs, such as x v.
        int[] newest = [.. linear.Where(input => !task.Kind.HasDuration && IsNewest(input))];
        IEnumerable<int[]> products =
            from first in newest from second in newest where first <= second && newest.Length <= MostFactors select new[] { first, second };
        int[][] terms = [[], .. linear.Select(input => new[] { input }), .. products];

        // A network only counts its inputs.
        NetworkShape layers = network with { Inputs = [.. inputs.Select(_ => Input.X)], Outputs = task.Controls.Count, LinearPath = false };
        return new(task.Controls.Count, PlaceKnots(task, knots), inputs, terms, network.Hidden.Count > 0 ? layers : null)
        {
            HasFeedback = Senses(formulas, parsed),
        };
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

    private static bool Senses(ProtocolFormulas formulas, IEnumerable<Term> inputs) =>
        formulas.SignalsOf(inputs).Any(entry => entry.Signal.Kind is SignalKind.Reading or SignalKind.Initial);

    /// <summary>Before a deadline, knots lie closer together towards both ends, where the best protocols jump and kick.</summary>
    private static int[] PlaceKnots(PotentialTask task, int count)
    {
        if (!task.Kind.HasDuration || Math.Min(count, task.Steps) == 1) return [0];
        count = Math.Min(count, task.Steps);
        int[] knots = new int[count];
        for (int i = 0; i < count; i++)
        {
            double even = (double)i / (count - 1);
            double share = task.Kind.HasDeadline ? even * even * (3 - 2 * even) : even;
            knots[i] = i + (int)Math.Round(share * (task.Steps - count));
        }

        return knots;
    }
}
