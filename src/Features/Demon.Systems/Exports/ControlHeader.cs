using Demon.Feedback;
using Demon.Physics.Protocols;
using Demon.Systems.Model;

namespace Demon.Systems.Exports;

internal static class ControlHeader
{
    /// <summary>Stands for no limit. It fits a float.</summary>
    private const double Unlimited = 3e38;

    /// <summary>The caller passes every input but the time, which follows from the step.</summary>
    public static string[] InputNames(PotentialExperiment experiment) =>
        [.. experiment.Shape.Inputs.Where(input => input.Sensor != Sensor.Time).Select(experiment.Task.NameOf)];

    public static string Format(PotentialExperiment experiment, string name)
    {
        PotentialTask task = experiment.Task;
        ControlShape shape = experiment.Shape;
        string[] inputs = InputNames(experiment);
        string PerControl(string array, Func<Control, double> value) =>
            CSource.Array(array, [.. task.Controls.Select(control => Math.Clamp(value(control), -Unlimited, Unlimited))]);
        string steps = $"{name.ToUpperInvariant()}_STEPS";
        string aboutSteps = task.Kind.HasDeadline ? $"From step {steps} on it writes their end values." : "The step does not matter.";
        string ends = task.Kind.HasDeadline ? Ends : "";

        // The controls' names stand in this comment alone, which the renaming leaves as it is.
        string comment = $$"""
            /* The controls of a potential, exported by demon.
             *
             * Call {{name}}_controls at the start of each interval, counted from step 0, and set the controls to what it writes, in order:
             *   {{string.Join(", ", task.Controls.Select(control => control.Name))}}
             * Before step 0 they are at {{name}}_start. {{aboutSteps}}
             * Its inputs, in order: {{(inputs.Length == 0 ? "none, so pass 0" : string.Join(", ", inputs))}}
             * x and v are readings, [-n] means n events earlier, and a control's name means its value before the call.
             * Lengths are in sigma = sqrt(kT/k), and velocities in sigma omega0.
             */

            """;
        var header = new CHeader(comment);
        header.Define("CONTROLS", task.Controls.Count);
        header.Define("INPUTS", inputs.Length);
        header.Define("KNOTS", shape.Knots.Length);
        if (task.Kind.HasDeadline) header.Define("STEPS", task.Steps);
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

            {{CSource.Array("parameters", experiment.Parameters!)}}
            {{(shape.Network is { } network ? $"\n{NetworkSource.LayersInC(network, shape.Coefficients)}\n" : "")}}
            /* A coefficient at a step, on the straight line between two knots. */
            static inline demon_real demon_coefficient(int control, int term, long step)
            {
                const demon_real *values = demon_parameters + ((long)control * {{shape.Terms.Length}} + term) * DEMON_KNOTS;
            {{(shape.Knots.Length == 1 ? "    (void)step;\n    return values[0];" : Interpolation)}}
            }

            static inline void demon_controls(long step, const demon_real *inputs, demon_real controls[DEMON_CONTROLS])
            {
                {{Gathering(shape)}}
                for (int i = 0; i < DEMON_CONTROLS; i++) {
                    demon_real sum = {{string.Join("\n            + ", Summands(shape))}};
                    controls[i] = sum < demon_min[i] ? demon_min[i] : sum > demon_max[i] ? demon_max[i] : sum;{{ends}}
                }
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

    private static string Ends => "\n        if (step < 0 || step >= DEMON_STEPS) controls[i] = step < 0 ? demon_start[i] : demon_end[i];";

    /// <summary>Declares u, the inputs with the time in its place.</summary>
    private static string Gathering(ControlShape shape)
    {
        int next = 0;
        string Source(Input input) => input.Sensor == Sensor.Time ? "(demon_real)step / DEMON_STEPS" : $"inputs[{next++}]";
        if (shape.IsSchedule) return "(void)inputs;";
        return $"const demon_real u[] = {{{string.Join(", ", shape.Inputs.Select(Source))}}};\n    (void)inputs, (void)u;";
    }

    private static IEnumerable<string> Summands(ControlShape shape)
    {
        foreach ((int term, int[] factors) in shape.Terms.Index())
        {
            yield return $"demon_coefficient(i, {term}, step)" + string.Concat(factors.Select(input => $" * u[{input}]"));
        }

        if (shape.Network is { } network) yield return NetworkSource.OutputInC(network, "i");
    }
}
