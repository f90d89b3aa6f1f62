using Demon.Physics.Formulas;
using Demon.Systems.Kernel;

namespace Demon.Systems.Integrators;

/// <summary>Makes the leaves from which a step is built, and keeps the formula of each coefficient as a function of the step h.</summary>
internal sealed class StepTerms(TermGraph graph, StateLayout layout)
{
    private readonly OrderedDictionary<string, Func<double, double>> coefficients = [];

    public Term Step => Coefficient("step", h => h);

    public Term Variable(string name) => layout.Variable(graph, name);

    public Term Noise(int index) => graph.Leaf(Operation.Noise, index);

    public Term Row(StateRow row) => graph.Leaf(Operation.State, layout.Rows + (int)row);

    public Term Coefficient(string name, Func<double, double> formula)
    {
        coefficients.TryAdd(name, formula);
        return graph.Leaf(Operation.Setting, coefficients.IndexOf(name));
    }

    public double[] CoefficientsAt(double step) => [.. coefficients.Values.Select(formula => formula(step))];
}
