using Demon.Physics.Kernel.Rules;
using Demon.Physics.Protocols;
using static Demon.Feedback.CSource;

namespace Demon.Feedback;

/// <summary>A network as C code.</summary>
internal static class NetworkSource
{
    /// <summary>The kernel's own, so that the controller runs the very function that was trained.</summary>
    private static string TanhInC => $$"""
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

    private static string NormaliseInC => $$"""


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

    /// <summary>One output of <see cref="LayersInC"/> for the inputs u.</summary>
    public static string OutputInC(NetworkShape shape, string output) => shape.Mirrored
        ? $"(demon_network(u, 1, {output}) - demon_network(u, -1, {output})) / 2"
        : $"demon_network(u, 1, {output})";

    /// <summary>The function demon_network, whose weights begin at this place in demon_parameters.</summary>
    public static string LayersInC(NetworkShape shape, int firstWeight)
    {
        int widest = shape.Hidden.Append(shape.Inputs.Count).Append(shape.Outputs).Max();
        return $$"""
            {{Dot}}

            {{TanhInC}}{{(shape.LayerNorm ? NormaliseInC : "")}}

            /* The network at sign times the inputs. */
            static inline demon_real demon_network(const demon_real *u, demon_real sign, int output)
            {
                static const int units[] = {{{string.Join(", ", shape.Hidden.Append(shape.Outputs))}}};
                const demon_real *weights = demon_parameters + {{firstWeight}};
                demon_real values[{{widest}}] = {0}, sums[{{widest}}] = {0};
                int count = {{shape.Inputs.Count}};
                for (int i = 0; i < count; i++) values[i] = sign * u[i];
                for (int layer = 0;; layer++) {
                    for (int i = 0; i < units[layer]; i++, weights += count{{(shape.Bias ? " + 1" : "")}})
                        sums[i] = demon_dot(weights, values, count){{(shape.Bias ? " + weights[count]" : "")}};
                    if (layer == {{shape.Hidden.Count}}) return sums[output];
                    count = units[layer];{{(shape.LayerNorm ? "\n        demon_normalise(sums, count);" : "")}}
                    for (int i = 0; i < count; i++) values[i] = demon_tanh(sums[i]);
                }
            }
            """;
    }
}
