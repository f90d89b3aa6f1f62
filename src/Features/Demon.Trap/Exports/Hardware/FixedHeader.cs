using Demon.Feedback;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>A <see cref="FixedController"/> as a C header without floating point.</summary>
internal static class FixedHeader
{
    /// <summary>The notes are the lines of a comment on the converters.</summary>
    public static string Format(FixedController controller, IEnumerable<string> notes, string name)
    {
        var header = new CHeader($"""
            /* A linear protocol in fixed point, exported by demon.
             *
             * Call {name}_reset with the present readings whenever the loop starts. Then call {name}_step once every feedback interval
             * with the ADC's signed codes, and send the code that it returns to the DAC. No codes of the ADC can make it overflow.
             *
             * {string.Join("\n * ", notes)}
             */

            """);
        header.Define("ADC_BITS", controller.Widths.Adc);
        header.Define("DAC_BITS", controller.Widths.Dac);
        header.Define("FRACTION_BITS", controller.FractionBits);
        header.Define("LIMIT", (int)controller.Limit);
        header.Add(Types(controller));
        foreach (FixedCascade cascade in controller.Cascades) header.Add(Table(cascade));
        header.Add(Functions(controller));
        return header.Text(name);
    }

    private static string Types(FixedController controller) => $$"""
        /* This fails to compile unless >> keeps the sign, as it does with every usual compiler. */
        typedef char demon_shift_keeps_sign[(-1LL >> 1) == -1LL ? 1 : -1];

        /* A state has {{controller.Widths.State}} bits, and a coefficient {{controller.Widths.Coefficient}}. */
        typedef {{(controller.Widths.State <= 32 ? "long" : "long long")}} demon_word;
        typedef struct { long b0, b1, b2, a1, a2; int left, right; } demon_section;
        typedef struct { demon_word x1, x2, y1, y2; } demon_memory;

        typedef struct {
        {{Lines(controller.Cascades, cascade => $"demon_memory of_{cascade.Name}[{cascade.Sections.Length}];")}}
            long trap;
        } demon_state;
        """;

    private static string Table(FixedCascade cascade) => $$"""
        static const demon_section demon_sections_of_{{cascade.Name}}[{{cascade.Sections.Length}}] = {
        {{Lines(cascade.Sections, row => $"{{{row.B0}, {row.B1}, {row.B2}, {row.A1}, {row.A2}, {row.Left}, {row.Right}}},")}}
        };
        """;

    private static string Functions(FixedController controller)
    {
        string readings = string.Join(", ", controller.OfReadings.Select(cascade => $"long {cascade.Name}"));
        static string Start(FixedCascade cascade) => cascade.StartsFromReading
            ? $"state->of_{cascade.Name}[0].x1 = state->of_{cascade.Name}[0].x2 = {cascade.Name};"
            : $"(void){cascade.Name};";
        static string Add(FixedCascade cascade) =>
            $"sum += demon_cascade(demon_sections_of_{cascade.Name}, state->of_{cascade.Name}, {cascade.Sections.Length}, " +
            $"{(cascade.Sensor == Sensor.Trap ? "state->trap" : cascade.Name)});";
        return $$"""
            static inline demon_word demon_cascade(const demon_section *s, demon_memory *m, int count, demon_word x)
            {
                for (; count > 0; count--, s++, m++) {
                    long long forward = (long long)s->b0 * x + (long long)s->b1 * m->x1 + (long long)s->b2 * m->x2;
                    long long back = (long long)s->a1 * m->y1 + (long long)s->a2 * m->y2;
                    long long sum = ((forward * (1LL << s->left)) >> s->right) - back + (1LL << (DEMON_FRACTION_BITS - 1));
                    m->x2 = m->x1;
                    m->x1 = x;
                    m->y2 = m->y1;
                    m->y1 = x = (demon_word)(sum >> DEMON_FRACTION_BITS);
                }
                return x;
            }

            static inline void demon_reset(demon_state *state, {{readings}})
            {
                static demon_state empty;
                *state = empty;
            {{Lines(controller.OfReadings, Start)}}
            }

            static inline long demon_step(demon_state *state, {{readings}})
            {
                long long sum = {{controller.OutputHalf}}LL;
            {{Lines(controller.Cascades, Add)}}
                sum >>= {{controller.OutputShift}};
                return state->trap = (long)(sum > DEMON_LIMIT ? DEMON_LIMIT : sum < -DEMON_LIMIT ? -DEMON_LIMIT : sum);
            }
            """;
    }

    private static string Lines<T>(IEnumerable<T> items, Func<T, string> line) =>
        string.Join('\n', items.Select(item => "    " + line(item)));
}
