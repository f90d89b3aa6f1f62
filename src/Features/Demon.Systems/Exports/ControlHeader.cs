using Demon.Feedback;
using Demon.Physics.Formulas;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Exports;

/// <summary>Writes a protocol as a C header.</summary>
internal sealed class ControlHeader
{
    /// <summary>Stands for no limit. It fits a float.</summary>
    private const double Unlimited = 3e38;

    private readonly PotentialExperiment experiment;
    private readonly PotentialTask task;
    private readonly ControlShape shape;
    private readonly double[] parameters;
    private readonly ProtocolFormulas formulas;
    private readonly Term[] computed;

    // The caller passes every signal but the time, which follows from the step.
    private readonly List<Signal> passed;

    public ControlHeader(PotentialExperiment experiment)
    {
        (this.experiment, task, shape, parameters) = (experiment, experiment.Task, experiment.Shape, experiment.Parameters!);
        if (shape.IsSchedule && task.Kind.HasDuration && (shape.HasFreeTimes || task.Controls.Any(control => control.IsRateLimited)))
            (shape, parameters) = (ControlShape.Schedule(task, task.Steps), Schedules.Table(task, shape, parameters));
        formulas = new ProtocolFormulas(task, shape.Free ?? []);

        // A constant that a network reads by name is passed like any other control.
        string[] names = [.. task.Controls.Select(control => control.Name)];
        Term InputOf(string text) => shape.Free is null && Array.IndexOf(names, text) is >= 0 and var index
            ? formulas.Leaf(new Signal(SignalKind.Control, index))
            : formulas.Parse(text);
        computed = [.. shape.Inputs.Select(InputOf)];
        IEnumerable<Signal> read = computed.SelectMany(input => formulas.SignalsOf(input)).Select(entry => entry.Signal);
        IEnumerable<Signal> remembered =
            Enumerable.Range(0, shape.Controls).Where(NeedsPrevious).Select(i => new Signal(SignalKind.Control, i));
        passed = [.. read.Where(signal => signal.Kind != SignalKind.Time).Union(remembered)];
    }

    public string[] InputNames => [.. passed.Select(formulas.NameOf)];

    public string Format(string name)
    {
        string[] inputs = InputNames;
        string PerControl(string array, Func<Control, double> value) =>
            CSource.Array(array, [.. task.Controls.Select(control => Math.Clamp(value(control), -Unlimited, Unlimited))]);
        string steps = $"{name.ToUpperInvariant()}_STEPS";
        string aboutSteps = task.Kind.HasDeadline ? $"From step {steps} on it writes their end values."
            : task.Kind.HasDuration ? $"After {steps} steps the cycle begins again."
            : "The step does not matter.";

        // The controls' names stand in this comment alone, which the renaming leaves as it is.
        string comment = $$"""
            /* The controls of a potential, exported by demon.
             *
             * Call {{name}}_controls at the start of each interval, counted from step 0, and set the controls to what it writes, in order:
             *   {{string.Join(", ", task.Controls.Select(control => control.Name))}}
             * Before step 0 they are at {{name}}_start. {{aboutSteps}}
             * Its inputs, in order: {{(inputs.Length == 0 ? "none, so pass 0" : string.Join(", ", inputs))}}
             * Coordinates and velocities are readings, [-n] means n events earlier, and initial() a value at step 0.
             * A control's name means its value before the call.
             * Lengths are in sigma = sqrt(kT/k), and velocities in sigma omega0.
             */

            """;
        var header = new CHeader(comment);
        if (FormulaSource.NeedsMathLibrary(computed)) header.Add("#include <math.h>");
        header.Define("CONTROLS", task.Controls.Count);
        header.Define("INPUTS", inputs.Length);
        header.Define("KNOTS", shape.Knots.Length);
        if (task.Kind.HasDuration) header.Define("STEPS", task.Steps);
        header.Define("INTERVAL", task.Step);
        header.DefineScale(task.Step / experiment.Scale.AngularFrequency, experiment.Scale);
        header.Add($$"""
            {{PerControl("start", control => control.Start)}}
            {{PerControl("end", control => control.End)}}
            {{PerControl("min", control => control.Min)}}
            {{PerControl("max", control => control.Max)}}

            static const long demon_knots[DEMON_KNOTS] = {
            {{string.Join('\n', shape.Knots.Chunk(16).Select(row => $"    {string.Join(", ", row)},"))}}
            };

            {{CSource.Array("parameters", parameters)}}
            {{(shape.Network is { } network ? $"\n{NetworkSource.LayersInC(network, shape.Coefficients)}\n" : "")}}
            /* A coefficient at a step, on the straight line between two knots. */
            static inline demon_real demon_coefficient(int control, int term, long step)
            {
                const demon_real *values = demon_parameters + ((long)control * {{shape.Terms.Length}} + term) * DEMON_KNOTS;
            {{(shape.Knots.Length == 1 ? "    (void)step;\n    return values[0];" : Interpolation)}}
            }

            static inline demon_real demon_within(demon_real value, demon_real least, demon_real most)
            {
                return value < least ? least : value > most ? most : value;
            }

            static inline void demon_controls(long step, const demon_real *inputs, demon_real controls[DEMON_CONTROLS])
            {
                {{string.Join("\n    ", Body())}}
            }
            """);
        return header.Text(name);
    }

    private static string Interpolation => """
            long knot = 0;
            for (long range = DEMON_KNOTS - 1; range > 1; range -= range / 2)
                if (demon_knots[knot + range / 2] <= step) knot += range / 2;
            demon_real share = (demon_real)(step - demon_knots[knot]) / (demon_real)(demon_knots[knot + 1] - demon_knots[knot]);
            return values[knot] + share * (values[knot + 1] - values[knot]);
        """;

    private bool NeedsPrevious(int control) => shape.Moved.Contains(control) || IsSlowedHere(control);

    // A schedule with a duration has been slowed already.
    private bool IsSlowedHere(int control) => task.Controls[control].IsRateLimited && !(shape.IsSchedule && task.Kind.HasDuration);

    private IEnumerable<string> Body()
    {
        if (task.Kind is { HasDuration: true, HasDeadline: false }) yield return "step %= DEMON_STEPS;";
        (List<string> lines, string[] values) = FormulaSource.Of(computed, InC);
        foreach (string line in lines) yield return line;
        if (!shape.IsSchedule) yield return $"const demon_real u[] = {{{string.Join(", ", values)}}};";
        yield return shape.IsSchedule ? "(void)inputs;" : "(void)step, (void)inputs, (void)u;";
        string sum = shape.Free is null ? string.Join("\n        + ", Summands(shape)) : "u[i]";
        yield return $"for (int i = 0; i < DEMON_CONTROLS; i++) controls[i] = {sum};";
        foreach (int control in shape.Moved) yield return $"controls[{control}] += {Previous(control)};";
        yield return "for (int i = 0; i < DEMON_CONTROLS; i++) controls[i] = demon_within(controls[i], demon_min[i], demon_max[i]);";
        foreach (string line in Enumerable.Range(0, shape.Controls).Where(IsSlowedHere).SelectMany(Slowing)) yield return line;
        if (!task.Kind.HasDeadline) yield break;
        yield return "for (int i = 0; i < DEMON_CONTROLS; i++)";
        yield return "    if (step < 0 || step >= DEMON_STEPS) controls[i] = step < 0 ? demon_start[i] : demon_end[i];";
    }

    /// <summary>It follows <see cref="Controller"/>: near the value before, and near enough to reach the end.</summary>
    private IEnumerable<string> Slowing(int control)
    {
        string Around(string centre, string reach) =>
            $"controls[{control}] = demon_within(controls[{control}], {centre} - {reach}, {centre} + {reach});";
        double most = task.Controls[control].MaxRate * task.Step;
        string whole = CSource.Real(most);
        yield return Around(Previous(control), task.Kind.HasDeadline ? $"(step == 0 ? {CSource.Real(most / 2)} : {whole})" : whole);
        if (task.Kind.HasDeadline)
            yield return Around($"demon_end[{control}]", $"{whole} * (demon_real)(2 * (DEMON_STEPS - step) - 1) / 2");
    }

    private string Previous(int control) => $"inputs[{passed.IndexOf(new Signal(SignalKind.Control, control))}]";

    private string InC(Term leaf) => formulas.Alone(leaf) switch
    {
        null => $"demon_parameters[{leaf.Index}]",
        { Kind: SignalKind.Time } => "((demon_real)step / DEMON_STEPS)",
        { } signal => $"inputs[{passed.IndexOf(signal)}]",
    };

    private static IEnumerable<string> Summands(ControlShape shape)
    {
        foreach ((int term, int[] factors) in shape.Terms.Index())
        {
            yield return $"demon_coefficient(i, {term}, step)" + string.Concat(factors.Select(input => $" * u[{input}]"));
        }

        if (shape.Network is { } network) yield return NetworkSource.OutputInC(network, "i");
    }
}
