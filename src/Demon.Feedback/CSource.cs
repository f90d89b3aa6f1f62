using Demon.Experiments.Text;

namespace Demon.Feedback;

/// <summary>The pieces of C that the kinds of protocol build their rules from.</summary>
internal static class CSource
{
    /// <summary>From the inputs to the trap's new position, before any limit of travel.</summary>
    public const string RuleSignature = "static inline demon_real demon_rule(const demon_real *u)";

    public const string Dot = """
        static inline demon_real demon_dot(const demon_real *weights, const demon_real *values, int count)
        {
            demon_real sum = 0;
            for (int i = 0; i < count; i++) sum += weights[i] * values[i];
            return sum;
        }
        """;

    private const int NumbersOnALine = 3;

    public static string Real(double value) => $"((demon_real){Literal(value)})";

    public static string Array(string name, double[] values)
    {
        static string Line(double[] numbers) => $"    {string.Join(", ", numbers.Select(value => "(demon_real)" + Literal(value)))},\n";
        string lines = string.Concat(values.Chunk(NumbersOnALine).Select(Line));
        return $"static const demon_real demon_{name}[{values.Length}] = {{\n{lines}}};";
    }

    // C would read 1e20 written out as an integer that overflows, and warns of a constant that underflows.
    private static string Literal(double value)
    {
        string text = NumberText.Exact(Math.Abs(value) < 1e-300 ? 0 : value);
        return text.AsSpan().ContainsAny('.', 'e') ? text : text + ".0";
    }
}
