using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Protocols;

/// <summary>Runs protocols of one <see cref="ControlShape"/> on vectors, from rows of inputs to rows of controls.</summary>
internal sealed unsafe class Controller
{
    private const int Lanes = Ensemble.Lanes;

    private readonly PotentialTask task;
    private readonly ControlShape shape;
    private readonly bool[] isMoved;
    private readonly Control[] controls;
    private readonly double[] genomes;
    private readonly int dimension;
    private readonly Rule? network;
    private readonly float* inputs;
    private readonly int stride;

    // An entry is null for a network whose outputs have no weights yet, as in the first stage of a search.
    private readonly float*[] weights;

    public Controller(Arena arena, Dynamics dynamics, ReadOnlySpan<double> genomes)
    {
        (task, shape) = (dynamics.Task, dynamics.Shape);
        isMoved = [.. task.Controls.Select((_, control) => shape.Moved.Contains(control))];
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
    public void Apply(int protocol, int step, (int Knot, double Share) place, float* previous, float* rows)
    {
        if (weights[protocol] is not null) network!.Apply(weights[protocol]);
        for (int control = 0; control < controls.Length; control++)
        {
            float* row = rows + control * Lanes;
            if (controls[control].IsFixed) Rows.Fill(row, controls[control].Start);
            else if (shape.Free is not null) Rows.Copy(Input(control), row);
            else Sum(protocol, control, place, row);

            if (isMoved[control]) Rows.Add(row, 1, previous + control * Lanes);
            Rows.Limit(row, controls[control].Min, controls[control].Max);
            if (controls[control].IsRateLimited) LimitRate(controls[control], step, previous + control * Lanes, row);
        }
    }

    [MethodImpl(Compile.Loop)]
    private void Sum(int protocol, int control, (int Knot, double Share) place, float* row)
    {
        ReadOnlySpan<double> parameters = genomes.AsSpan(protocol * dimension, dimension);
        Rows.Fill(row, shape.Coefficient(parameters, control, 0, place));
        for (int term = 1; term < shape.Terms.Length; term++)
        {
            int[] factors = shape.Terms[term];
            double coefficient = shape.Coefficient(parameters, control, term, place);
            if (factors.Length == 1) Rows.Add(row, coefficient, Input(factors[0]));
            else Rows.Add(row, coefficient, Input(factors[0]), Input(factors[1]));
        }

        if (weights[protocol] is not null) Rows.Add(row, 1, network!.Output + control * stride);
    }

    /// <summary>A step stands for its middle, so the first of a timed task is half an interval from the start.</summary>
    [MethodImpl(Compile.Loop)]
    private void LimitRate(Control control, int step, float* previous, float* row)
    {
        bool timed = task.Kind.HasDeadline;
        Rows.LimitAround(row, previous, control.MaxRate * task.Step * (timed && step == 0 ? 0.5 : 1));
        if (!timed) return;
        double reach = Schedules.ReachOfEnd(task, control, step);
        Rows.Limit(row, control.End - reach, control.End + reach);
    }
}
