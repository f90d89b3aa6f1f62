using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Robust;
using Demon.Physics.Protocols;
using Demon.Trap.Exports;
using static Demon.Trap.Exports.LinearFilter;

namespace Demon.Trap.Kinds;

/// <summary>kind = "filter": see <see cref="FilterShape"/>. Without parameters it is designed for its worst case.</summary>
internal sealed class FilterKind : ProtocolKind
{
    private static readonly Key<long?> Sections = new(
        "protocol.sections", KeyType.WholeOrAutomatic(1, FilterShape.MaxSections), null,
        "the most second-order sections of a filter, or \"auto\"");

    // A command asks for the same design several times, and each takes seconds.
    private static Design? latest;

    public override string Name => "filter";

    public override Type ShapeType => typeof(FilterShape);

    public override IReadOnlyList<Key> Keys => [Sections];

    public override string ParametersAre => "the pole of the high-pass, and then b0, b1, b2, a1 and a2 of each section";

    public override (ProtocolShape Shape, double[]? Parameters) Read(ProtocolSource source)
    {
        RawSettings settings = source.Settings;
        Sensor[] sensors = [.. ProtocolSection.InputsIn(settings).Where(input => input.IsReading).Select(input => input.Sensor).Distinct()];
        if (sensors.Length == 0) throw settings[ProtocolSection.Inputs]!.Refusal("must name x or v for a filter to read.");
        var input = new Input(sensors[0]);
        if (sensors.Length > 1) source.Notes.Add($"A filter reads one sensor, so it takes {input}, the first of protocol.inputs.");

        int? given = (settings[ProtocolKeys.Parameters]?.Items().Length - 1) / FilterShape.SectionLength;
        int sections = (int?)Sections.In(settings) ?? given ?? SectionsFor(source.Apparatus);
        var shape = new FilterShape([input], Math.Clamp(sections, 1, FilterShape.MaxSections));
        return (shape, ParametersFor(shape, settings));
    }

    public override IEnumerable<(Key Key, object? Value)> Write(ProtocolShape shape, double[]? parameters, Apparatus apparatus)
    {
        int sections = ((FilterShape)shape).Sections;
        return [Sections.Holding(parameters is not null || sections == SectionsFor(apparatus) ? null : sections)];
    }

    public override double[] DesignedParameters(ProtocolShape shape, Apparatus apparatus, Tolerance? tolerance)
    {
        var filter = (FilterShape)shape;
        var brief = new Brief(filter.Inputs[0], filter.Sections, apparatus, tolerance);
        Design? design = latest;
        if (design?.Brief != brief) latest = design = new Design(brief, RobustDesign.Parameters(apparatus, tolerance, filter));
        return [.. design.Parameters];
    }

    /// <summary>A search on a few simulated corners would give up what the design has secured between them.</summary>
    public override bool DesignIsOptimal(ProtocolShape shape, Apparatus apparatus) => true;

    /// <summary>Only the numerators mutate by much, since a small change of a denominator can make the filter unstable.</summary>
    public override SearchSpace RandomStart(ProtocolShape shape, Apparatus apparatus, NormalStream random)
    {
        static double Scale(int i) => i > 0 && (i - 1) % FilterShape.SectionLength < 3 ? 1 : 0.02;
        return new(new double[shape.ParameterCount], [.. Enumerable.Range(0, shape.ParameterCount).Select(Scale)]);
    }

    public override string Describe(ProtocolShape shape) => $"a recursive filter of {InputsText(shape)} that ignores an offset";

    public override LinearFilter AsFilter(Protocol protocol)
    {
        double[] numerator = [0];
        double[] denominator = [1];
        foreach (double[] section in FilterShape.UsedSections(protocol.Parameters))
        {
            double[] below = [1, .. section[3..]];
            numerator = [.. Product(numerator, below).Zip(Product(denominator, section[..3]), (a, b) => a + b)];
            denominator = Product(denominator, below);
        }

        var filter = new LinearFilter(Product(denominator, [1, -protocol.Parameters[0]]));
        filter.Add(protocol.Shape.Inputs[0], Product(numerator, [1, -1]));
        return filter;
    }

    public override string RuleInC(Protocol protocol) => $$"""
        /* This protocol remembers its readings. So call it exactly once an interval, and call demon_reset whenever the loop starts anew.
         * Each source file that includes this has a memory of its own.
         *
         * It ignores a constant offset of the reading. At the start, though, an offset is a step, and kicks the trap. To avoid that, call
         * demon_start_at with a first reading, in the unit of demon_new_trap, in place of demon_reset.
         *
         * The parameters are the pole p of the high-pass (1 - 1/z)/(1 - p/z), and then b0, b1, b2, a1 and a2 of each section. Every
         * section filters the output of the high-pass, and the trap is their sum.
         */
        #define DEMON_SECTIONS {{((FilterShape)protocol.Shape).Sections}}

        static demon_real demon_last_reading, demon_passed, demon_memory[DEMON_SECTIONS][2];

        static inline void demon_start_at(demon_real reading)
        {
            demon_last_reading = reading;
            demon_passed = 0;
            for (int k = 0; k < DEMON_SECTIONS; k++) demon_memory[k][0] = demon_memory[k][1] = 0;
        }

        static inline void demon_reset(void)
        {
            demon_start_at(0);
        }

        {{CSource.RuleSignature}}
        {
            demon_real trap = 0;
            demon_passed = (u[0] - demon_last_reading) + demon_parameters[0] * demon_passed;
            demon_last_reading = u[0];
            for (int k = 0; k < DEMON_SECTIONS; k++) {
                const demon_real *c = demon_parameters + 1 + 5 * k;
                demon_real output = c[0] * demon_passed + demon_memory[k][0];
                demon_memory[k][0] = c[1] * demon_passed - c[3] * output + demon_memory[k][1];
                demon_memory[k][1] = c[2] * demon_passed - c[4] * output;
                trap += output;
            }

            return trap;
        }
        """;

    private static int SectionsFor(Apparatus apparatus) => Math.Min(3 + apparatus.Modes.Items.Count, 6);

    private sealed record Brief(Input Input, int Sections, Apparatus Apparatus, Tolerance? Tolerance);

    private sealed record Design(Brief Brief, double[] Parameters);
}
