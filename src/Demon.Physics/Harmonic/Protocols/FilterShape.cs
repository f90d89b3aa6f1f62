using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Protocols;

/// <summary>
/// A recursive filter of one reading that passes no offset. The reading goes through the high-pass (1 − z⁻¹)/(1 − p z⁻¹), and the trap is
/// the sum of second-order sections of that. The parameters are p, and then b₀, b₁, b₂, a₁ and a₂ of each section. The state is one number
/// for the high-pass and two for each section, in the transposed second direct form.
/// </summary>
internal sealed record FilterShape(IReadOnlyList<Input> Inputs, int Sections) : ProtocolShape(Inputs)
{
    public const int MaxSections = 12;
    public const int SectionLength = 5;

    public override int ParameterCount => 1 + SectionLength * Sections;

    public override int StateCount => 1 + 2 * Sections;

    public override bool IsLinear => true;

    /// <summary>The coefficients of each section that adds to the trap. A design leaves those that it does not need at zero.</summary>
    public static IEnumerable<double[]> UsedSections(double[] parameters) =>
        parameters.Skip(1).Chunk(SectionLength).Where(section => section[..3].Any(b => b != 0));

    public override void Step(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs, Span<double> state, Span<double> outputs)
    {
        double passed = inputs[0] + state[0];
        state[0] = parameters[0] * passed - inputs[0];
        outputs[0] = 0;
        for (int section = 0; section < Sections; section++)
        {
            ReadOnlySpan<double> c = parameters[(1 + SectionLength * section)..];
            Span<double> memory = state[(1 + 2 * section)..];
            double output = c[0] * passed + memory[0];
            memory[0] = c[1] * passed - c[3] * output + memory[1];
            memory[1] = c[2] * passed - c[4] * output;
            outputs[0] += output;
        }
    }

    public override Rule CreateRule<TF>(Arena arena) => new RecursionRule(arena, this);
}
