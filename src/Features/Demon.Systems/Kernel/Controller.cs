using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems.Model;

namespace Demon.Systems.Kernel;

/// <summary>Runs protocols of one <see cref="ControlShape"/> on vectors, from rows of inputs to rows of controls.</summary>
internal sealed unsafe class Controller
{
    private const int Lanes = Ensemble.Lanes;

    private readonly ControlShape shape;
    private readonly Control[] controls;
    private readonly double[] genomes;
    private readonly int dimension;
    private readonly Rule? network;
    private readonly float* inputs;
    private readonly int stride;

    // An entry is null for a network whose outputs have no weights yet, as in the first stage of a search.
    private readonly float*[] weights;

    public Controller(Arena arena, Dynamics dynamics, ControlShape shape, ReadOnlySpan<double> genomes)
    {
        this.shape = shape;
        this.genomes = genomes.ToArray();
        controls = [.. dynamics.Task.Controls];
        dimension = shape.ParameterCount;
        weights = new float*[genomes.Length / dimension];
        network = shape.Network is null ? null : VectorWidth.Of(dynamics.Bits).CreateRule(shape.Network, arena);
        inputs = network is null ? arena.Rows<float>(shape.Inputs.Count) : network.Inputs;
        stride = network?.Stride ?? Lanes;
        if (network is null) return;

        int outputParameters = shape.Controls * shape.Network!.ParametersOfUnit(shape.Network.Hidden[^1]);
        for (int protocol = 0; protocol < weights.Length; protocol++)
        {
            ReadOnlySpan<double> parameters = genomes.Slice(protocol * dimension, dimension)[shape.Coefficients..];
            if (parameters[^outputParameters..].ContainsAnyExcept(0)) weights[protocol] = network.Prepare(arena, parameters);
        }
    }

    /// <summary>This row must be filled before <see cref="Apply"/>.</summary>
    public float* Input(int index) => inputs + index * stride;

    /// <summary>Writes a row for each control, for a step at this place among the knots.</summary>
    [MethodImpl(Compile.Loop)]
    public void Apply(int protocol, (int Knot, double Share) place, float* rows)
    {
        ReadOnlySpan<double> parameters = genomes.AsSpan(protocol * dimension, dimension);
        if (weights[protocol] is not null) network!.Apply(weights[protocol]);
        for (int control = 0; control < controls.Length; control++)
        {
            float* row = rows + control * Lanes;
            Rows.Fill(row, shape.Coefficient(parameters, control, 0, place));
            for (int term = 1; term < shape.Terms.Length; term++)
            {
                int[] factors = shape.Terms[term];
                double coefficient = shape.Coefficient(parameters, control, term, place);
                if (factors.Length == 1) Rows.Add(row, coefficient, Input(factors[0]));
                else Rows.Add(row, coefficient, Input(factors[0]), Input(factors[1]));
            }

            if (weights[protocol] is not null) Rows.Add(row, 1, network!.Output + control * stride);
            Rows.Limit(row, controls[control].Min, controls[control].Max);
        }
    }
}
