using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>
/// Sections as a linear protocol without parameters, so that the exact theory can judge rounded coefficients. Each section has two states,
/// in the transposed second direct form.
/// </summary>
internal sealed record SectionsShape(InputFilter[] Filters) : ProtocolShape([.. Filters.Select(filter => new Input(filter.Sensor))])
{
    public override int ParameterCount => 0;

    public override int StateCount => 2 * Filters.Sum(filter => filter.Sections.Length);

    public override bool IsLinear => true;

    public override void Step(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs, Span<double> state, Span<double> outputs)
    {
        outputs[0] = 0;
        for (int input = 0; input < Filters.Length; input++)
        {
            double value = inputs[input];
            foreach (Biquad section in Filters[input].Sections)
            {
                value = section.Step(value, state);
                state = state[2..];
            }

            outputs[0] += value;
        }
    }

    public override Rule CreateRule<TF>(Arena arena) => new RecursionRule(arena, this);
}
