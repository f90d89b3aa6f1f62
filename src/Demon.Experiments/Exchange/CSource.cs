using Demon.Experiments.Text;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Exchange;

/// <summary>Each kind of protocol in C, as the function <c>demon_rule</c> over the array <c>demon_parameters</c>.</summary>
internal static class CSource
{
    private const string Signature = "static inline demon_real demon_rule(const demon_real *u)";

    public static string Real(double value) => $"((demon_real){Literal(value)})";

    public static string Array(string name, double[] values) =>
        $"static const demon_real demon_{name}[{values.Length}] = {{\n" +
        string.Concat(
            values.Chunk(3).Select(row => $"    {string.Join(", ", row.Select(value => "(demon_real)" + Literal(value)))},\n")) + "};";

    public static string Rule(ProtocolShape shape) => shape switch
    {
        NetworkShape network => Network(network),
        TableShape table => Table(table),
        ThresholdShape => $$"""
            {{Signature}}
            {
                demon_real h = demon_parameters[0], l = demon_parameters[1];
                if (u[1] * l < 0) return u[0] > h ? l : -l;
                return u[0] < -h ? -l : l;
            }
            """,
        _ => $$"""
            {{Dot}}

            {{Signature}}
            {
                return demon_dot(demon_parameters, u, DEMON_INPUTS);
            }
            """,
    };

    private static string Dot => """
        static inline demon_real demon_dot(const demon_real *weights, const demon_real *values, int count)
        {
            demon_real sum = 0;
            for (int i = 0; i < count; i++) sum += weights[i] * values[i];
            return sum;
        }
        """;

    /// <summary>The kernel's own, so that the controller runs the very function that was trained.</summary>
    private static string Tanh => $$"""
        /* The rational approximation of tanh that the protocol was trained with. */
        static inline demon_real demon_tanh(demon_real x)
        {
            x = x > {{Real(TanhFit.Limit)}} ? {{Real(TanhFit.Limit)}} : x < {{Real(-TanhFit.Limit)}} ? {{Real(-TanhFit.Limit)}} : x;
            demon_real s = x * x;
            demon_real above = {{Real(TanhFit.N1)}} * s + {{Real(TanhFit.N0)}};
            demon_real below = (s + {{Real(TanhFit.D1)}}) * s + {{Real(TanhFit.D0)}};
            return x * (above / below + {{Real(TanhFit.K)}});
        }
        """;

    private static string Normalise => $$"""


        /* Newton's method, after scaling into [1, 4]. */
        static inline demon_real demon_sqrt(demon_real x)
        {
            demon_real scale = 1, root = (demon_real)1.5;
            if (x < (demon_real)1e-30) return 0;
            for (int i = 0; i < 512 && x > 4; i++) { x /= 4; scale *= 2; }
            for (int i = 0; i < 512 && x < 1; i++) { x *= 4; scale /= 2; }
            for (int i = 0; i < 5; i++) root = (root + x / root) / 2;
            return root * scale;
        }

        static inline void demon_normalise(demon_real *sums, int count)
        {
            demon_real mean = 0;
            for (int i = 0; i < count; i++) mean += sums[i] / (demon_real)count;
            for (int i = 0; i < count; i++) sums[i] -= mean;
            demon_real deviation = demon_sqrt(demon_dot(sums, sums, count) / (demon_real)count) + {{Real(NetworkShape.NormFloor)}};
            for (int i = 0; i < count; i++) sums[i] /= deviation;
        }
        """;

    // C would read 1e20 written out as an integer that overflows, and warns of a constant that underflows.
    private static string Literal(double value) =>
        NumberText.Exact(Math.Abs(value) < 1e-300 ? 0 : value) is var text && text.AsSpan().ContainsAny('.', 'e') ? text : text + ".0";

    private static string Network(NetworkShape shape)
    {
        int widest = shape.Hidden.Append(shape.Inputs.Count).Max();
        string output = shape.Mirrored ? "(demon_network(u, 1) - demon_network(u, -1)) / 2" : "demon_network(u, 1)";
        return $$"""
            {{Dot}}

            {{Tanh}}{{(shape.LayerNorm ? Normalise : "")}}

            /* The network at sign times the inputs. */
            static inline demon_real demon_network(const demon_real *u, demon_real sign)
            {
                static const int units[] = {{{string.Join(", ", shape.Hidden.Append(1))}}};
                const demon_real *weights = demon_parameters + {{shape.PathGains}};
                demon_real values[{{widest}}] = {0}, sums[{{widest}}] = {0};
                int count = DEMON_INPUTS;
                for (int i = 0; i < count; i++) values[i] = sign * u[i];
                for (int layer = 0;; layer++) {
                    for (int i = 0; i < units[layer]; i++, weights += count{{(shape.Bias ? " + 1" : "")}})
                        sums[i] = demon_dot(weights, values, count){{(shape.Bias ? " + weights[count]" : "")}};
                    if (layer == {{shape.Hidden.Count}}) return sums[0];
                    count = units[layer];{{(shape.LayerNorm ? "\n        demon_normalise(sums, count);" : "")}}
                    for (int i = 0; i < count; i++) values[i] = demon_tanh(sums[i]);
                }
            }

            {{Signature}}
            {
                return {{(shape.LinearPath ? "demon_dot(demon_parameters, u, DEMON_INPUTS) + " : "")}}{{output}};
            }
            """;
    }

    private static string Table(TableShape shape)
    {
        int columns = shape.Axes[^1].Length;
        string body = shape.Axes.Count == 1 ? "return demon_along(demon_parameters + row, down);" : $"""
            demon_real across;
                const demon_real *corner = demon_parameters + row * {columns} + demon_locate(demon_axis_1, {columns}, u[1], &across);
                demon_real rows[2] = {"{"}demon_along(corner, across), demon_along(corner + {columns}, across){"}"};
                return demon_along(rows, down);
            """;
        return $$"""
            {{string.Join("\n\n", shape.Axes.Select((axis, i) => Array($"axis_{i}", axis)))}}

            /* The cell that holds an input, and how far along it the input lies; clamped at the ends. */
            static inline long demon_locate(const demon_real *axis, long points, demon_real input, demon_real *fraction)
            {
                long cell = 0;
                for (long range = points - 1; range > 1; range -= range / 2)
                    if (axis[cell + range / 2] <= input) cell += range / 2;
                *fraction = input <= axis[cell] ? 0 : input >= axis[cell + 1] ? 1 : (input - axis[cell]) / (axis[cell + 1] - axis[cell]);
                return cell;
            }

            static inline demon_real demon_along(const demon_real *ends, demon_real fraction)
            {
                return ends[0] + fraction * (ends[1] - ends[0]);
            }

            {{Signature}}
            {
                demon_real down;
                long row = demon_locate(demon_axis_0, {{shape.Axes[0].Length}}, u[0], &down);
                {{body}}
            }
            """;
    }
}
