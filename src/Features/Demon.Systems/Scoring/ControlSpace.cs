using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Physics.Formulas;
using Demon.Physics.Protocols;
using Demon.Systems.Model;
using Demon.Systems.Protocols;
using Demon.Systems.Starts;

namespace Demon.Systems.Scoring;

/// <summary>
/// Says where the search starts, and how far each parameter mutates. It knows scales, and nothing of the answer.
/// </summary>
internal static class ControlSpace
{
    /// <summary>The steps below are taken at this value of search.mutation.</summary>
    public const double UsualMutation = 0.02;

    // A hidden weight first steps by this on an input of size 1, and an output's weight by this share of its control's step.
    private const double HiddenStep = 0.1;
    private const double OutputShare = 0.02;

    // A control without limits first changes the force by this share of its root mean square in equilibrium.
    private const double ForceShare = 0.4;

    // Smooth mutations are correlated over this share of the duration.
    private const double SmoothShare = 0.5;

    // A search soon mends first steps that are wrong by less than this factor.
    private const double UsualUnits = 30;

    private const double FarthestInSteps = 2000;

    // The coefficients are searched alone for this many generations before the network joins them.
    private const int LeadingGenerations = 150;

    // The gaps between the knots of a cycle start at 1.
    private const double GapStep = 0.3;
    private const double WidestGap = 20;

    /// <summary>Gives the parameters that take each control from its start to its end at a constant rate, without feedback.</summary>
    public static double[] StraightLine(PotentialTask task, ControlShape shape)
    {
        double[] parameters = new double[shape.ParameterCount];
        foreach ((int index, Control control) in task.Controls.Index().Where(entry => !shape.Moved.Contains(entry.Index)))
        {
            foreach ((int knot, int step) in shape.Knots.Index())
            {
                double share = shape.Knots.Length == 1 ? 0.5 : (step + 0.5) / task.Steps;
                parameters[shape.FirstKnot(index, 0) + knot] = control.Start + share * (control.End - control.Start);
            }
        }

        if (shape.HasFreeTimes) parameters.AsSpan(shape.Coefficients).Fill(1);
        return parameters;
    }

    public static SearchSpace Of(PotentialExperiment experiment) =>
        experiment.Shape.Free is null ? experiment.Task.Kind.Adapt(OfSums(experiment), experiment) : OfRules(experiment.Parameters!);

    /// <summary>
    /// A control without limits mutates by what the particle feels. An overdamped particle gains nothing from kicks, so its first
    /// mutations are smooth in time: two knots a time t apart have the correlation exp(−t/τ).
    /// </summary>
    public static MutationShape FirstShapeOf(PotentialExperiment experiment)
    {
        PotentialTask task = experiment.Task;
        ControlShape shape = experiment.Shape;
        double[] sizes = [.. Enumerable.Repeat(1.0, shape.ParameterCount)];
        double[] units = UnitsOf(experiment);
        foreach ((int index, Control control) in task.Controls.Index())
        {
            if (double.IsFinite(control.Max - control.Min)) continue;
            double felt = FeltSizeOf(index, StepOf(control, units[index]), experiment);
            Array.Fill(sizes, felt, shape.FirstKnot(index, term: 0), shape.Knots.Length);
        }

        double[] correlations = new double[shape.ParameterCount];
        for (int i = 0; task.Layout.Velocities.Count == 0 && i < shape.Coefficients; i++)
        {
            int knot = i % shape.Knots.Length;
            if (knot > 0) correlations[i] = PortableMath.Exp((shape.Knots[knot - 1] - shape.Knots[knot]) / (SmoothShare * task.Steps));
        }

        return new MutationShape(sizes, correlations);
    }

    /// <summary>A free parameter first steps by a quarter of its size, or of 1 if it is 0.</summary>
    private static SearchSpace OfRules(double[] start) =>
        new(start, Array.ConvertAll(start, value => (value == 0 ? 1 : Math.Abs(value)) / 4 / UsualMutation)) { SafeStart = start };

    private static SearchSpace OfSums(PotentialExperiment experiment)
    {
        PotentialTask task = experiment.Task;
        ControlShape shape = experiment.Shape;
        double[] inputSizes = InputSizes(experiment);
        double[] units = UnitsOf(experiment);
        double[] controlSteps = [.. task.Controls.Select((control, i) => StepOf(control, units[i]) * ShareOfMove(i, experiment))];
        double[] straight = StraightLine(task, shape);
        double[] steps = new double[straight.Length];
        foreach ((int index, Control control) in task.Controls.Index())
        {
            foreach ((int term, int[] factors) in shape.Terms.Index())
            {
                double first = term == 0 ? controlSteps[index] : GainStepOf(control, units[index]) * ShareOfMove(index, experiment);
                Array.Fill(steps, factors.Aggregate(first, (rest, input) =>
                    rest / inputSizes[input]), shape.FirstKnot(index, term), shape.Knots.Length);
            }
        }

        if (shape.HasFreeTimes) steps.AsSpan(shape.Coefficients).Fill(GapStep);
        if (shape.Network is { } network)
        {
            var random = new NormalStream(NoiseKey.For(experiment.Seed, Purpose.Start));
            FillNetwork(network, controlSteps, inputSizes, random, straight.AsSpan(shape.Coefficients), steps.AsSpan(shape.Coefficients));
        }

        double[] given = experiment.Parameters ?? straight;
        (double[] lower, double[] upper) = shape.IsSchedule ? LimitsOfSchedule(task, shape) : LimitsOfFeedback(given, straight, steps);
        double[] start = [.. given.Select((value, i) => Math.Clamp(value, lower[i], upper[i]))];
        double[] scales = Array.ConvertAll(steps, step => step / UsualMutation);
        bool staged = shape.Network is not null && experiment.Parameters is null;
        return new SearchSpace(start, scales, staged ? shape.Coefficients : 0, staged ? LeadingGenerations : 0)
        {
            SafeStart = straight,
            Bounds = new Bounds(lower, upper, steps),
        };
    }

    /// <summary>
    /// A control's unit changes the force by its thermal size, at the controls where it acts most. A usual unit counts as 1, and so does
    /// a small one of a control whose limits show its scale.
    /// </summary>
    private static double[] UnitsOf(PotentialExperiment experiment)
    {
        PotentialTask task = experiment.Task;
        var equations = new Equations(task);
        double SizeOf(IEnumerable<Term> terms, IEnumerable<double[]> trials)
        {
            var values = new Interpreter([.. terms]);
            return Math.Sqrt(trials.Max(controls =>
                experiment.System.Start.Typical.SelectMany(state => values.All(state, controls)).Sum(value => value * value)));
        }

        double UnitOf(Control control, int index)
        {
            Term Change(Term slope) => Algebra.Derivative(slope, equations.Graph.Leaf(Operation.Control, index));
            Term[] slopes = [.. equations.Moving.Select(equation => equation.Slope).Where(slope => !Change(slope).Is(0))];
            double unit = SizeOf(slopes, [task.StartValues()])
                / SizeOf(slopes.Select(Change), [task.StartValues(), task.EndValues(), .. ControlTrials.AtLimits(task)]);
            bool isSmall = unit is > 0 and < 1 / UsualUnits && !double.IsFinite(control.Max - control.Min);
            return isSmall || (unit > UsualUnits && double.IsFinite(unit)) ? unit : 1;
        }

        return [.. task.Controls.Select(UnitOf)];
    }

    /// <summary>Finds the multiple of a control's step that changes the force by <see cref="ForceShare"/> of the thermal force.</summary>
    private static double FeltSizeOf(int control, double step, PotentialExperiment experiment)
    {
        var equations = new Equations(experiment.Task);
        var slopes = new Interpreter([.. equations.Moving.Select(equation => equation.Slope)]);
        double[] start = experiment.Task.StartValues();
        double[] moved = [.. start];
        moved[control] += step;
        (double forces, double changes) = (0, 0);
        foreach (double[] state in experiment.System.Start.Typical)
        {
            foreach ((double before, double after) in slopes.All(state, start).Zip(slopes.All(state, moved)))
            {
                if (after != before) forces += before * before;
                changes += (after - before) * (after - before);
            }
        }

        double size = ForceShare * Math.Sqrt(forces / changes);
        return size > 0 && double.IsFinite(size) ? Math.Clamp(size, 1.0 / 4, 16) : 1;
    }

    private static (double[] Lower, double[] Upper) LimitsOfSchedule(PotentialTask task, ControlShape shape)
    {
        double[] Limits(Func<Control, double> ofControl, double ofGap) =>
        [
            .. task.Controls.SelectMany(control => shape.Knots.Select(_ => ofControl(control))),
            .. Enumerable.Repeat(ofGap, shape.HasFreeTimes ? shape.Knots.Length : 0),
        ];
        return (Limits(control => control.Min, 0), Limits(control => control.Max, WidestGap));
    }

    /// <summary>Where it is best to switch a control from limit to limit, a gain can only gain by growing, and would never stop.</summary>
    private static (double[] Lower, double[] Upper) LimitsOfFeedback(double[] start, double[] straight, double[] steps) => (
        [.. steps.Select((step, i) => Math.Min(start[i], straight[i] - FarthestInSteps * step))],
        [.. steps.Select((step, i) => Math.Max(start[i], straight[i] + FarthestInSteps * step))]);

    /// <summary>A step is a share of the range that the control has, or else of the values that it is known to take.</summary>
    private static double StepOf(Control control, double unit)
    {
        double range = control.Max - control.Min;
        double size = Math.Max(unit, Math.Max(Math.Abs(control.Start), Math.Abs(control.End)));
        return double.IsFinite(range) ? Math.Min(range / 8, 2.5 * size) : size / 4;
    }

    /// <summary>Feedback that moves a control by much more than the thermal amplitude is seldom stable.</summary>
    private static double GainStepOf(Control control, double unit) => Math.Min(control.Max - control.Min, 0.3 * unit);

    /// <summary>
    /// A control that is moved by an amount adds up its steps, so they are as small as the particle's own in one interval.
    /// </summary>
    private static double ShareOfMove(int control, PotentialExperiment experiment) =>
        experiment.Shape.Moved.Contains(control) ? Math.Min(1, Math.Sqrt(experiment.Task.Step / experiment.System.RelaxationTime)) : 1;

    /// <summary>
    /// An input's size is its root mean square at the start or at the end, whichever is greater. Without readings it is at least 1.
    /// </summary>
    private static double[] InputSizes(PotentialExperiment experiment)
    {
        PotentialTask task = experiment.Task;
        var formulas = new ProtocolFormulas(task);
        double SizeIn(Term input, SteadyStart? start, double[] controls)
        {
            var value = new Interpreter(input);
            double[] signals = new double[formulas.Rows];
            double Square(double[] state)
            {
                foreach ((int row, Signal signal) in formulas.SignalsOf(input))
                    signals[row] =
                        signal.Kind switch { SignalKind.Time => 1, SignalKind.Control => controls[signal.Index], _ => state[signal.Index] };
                return value.At(signals, []) * value.At(signals, []);
            }

            return Math.Sqrt((start ?? experiment.System.Start).Typical.Select(Square).Where(double.IsFinite).DefaultIfEmpty().Average());
        }

        double SizeOf(Term input)
        {
            double size = Math.Max(
                SizeIn(input, experiment.System.Start, task.StartValues()), SizeIn(input, experiment.System.End, task.EndValues()));
            return formulas.Reads(input, SignalKind.Reading) && size > 1e-6 ? size : Math.Max(1, size);
        }

        return [.. experiment.Shape.Inputs.Select(formulas.Parse).Select(SizeOf)];
    }

    /// <summary>Hidden units start with sums of variance 1. The outputs start silent.</summary>
    private static void FillNetwork(
        NetworkShape network, double[] controlSteps, double[] inputSizes, NormalStream random, Span<double> values, Span<double> steps)
    {
        int next = 0;
        foreach ((int depth, (int fanIn, int units)) in network.Layers.Index())
        {
            bool isOutput = depth == network.Hidden.Count;
            for (int unit = 0; unit < units; unit++)
            {
                for (int weight = 0; weight < network.ParametersOfUnit(fanIn); weight++, next++)
                {
                    double size = depth == 0 && weight < fanIn ? inputSizes[weight] : 1;
                    values[next] = isOutput ? 0 : random.Next() / Math.Sqrt(fanIn) / size;
                    steps[next] = isOutput ? OutputShare * controlSteps[unit] : HiddenStep / size;
                }
            }
        }
    }
}
