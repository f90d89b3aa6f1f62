using System.Text.Json.Serialization;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Protocols;

/// <summary>
/// A family of protocols: everything about one but its parameters. Each kind says what it does twice: plainly in <see cref="Step"/>, and
/// on vectors in its <see cref="Rule"/>. A shape travels to workers as JSON, so each kind is listed here.
/// </summary>
[JsonDerivedType(typeof(FilterShape), "filter")]
[JsonDerivedType(typeof(KalmanShape), "kalman")]
[JsonDerivedType(typeof(LinearShape), "linear")]
[JsonDerivedType(typeof(NetworkShape), "network")]
[JsonDerivedType(typeof(TableShape), "table")]
[JsonDerivedType(typeof(ThresholdShape), "threshold")]
internal abstract record ProtocolShape(IReadOnlyList<Input> Inputs)
{
    /// <summary>Every sensor at every age.</summary>
    public const int MaxInputs = 3 * (Input.MaxAge + 1);

    public const int MaxParameters = 1_000_000;

    public abstract int ParameterCount { get; }

    /// <summary>The controls that the protocol sets at each event. The position of a trap is one.</summary>
    public virtual int OutputCount => 1;

    /// <summary>The numbers that the protocol keeps from one event to the next. They start at 0.</summary>
    public virtual int StateCount => 0;

    /// <summary>Whether the outputs and the next state are linear in the inputs and the state, so that the exact theory applies.</summary>
    public virtual bool IsLinear => false;

    /// <summary>One event, in plain double precision and with the true tanh: updates the state, and writes the outputs.</summary>
    public abstract void Step(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs, Span<double> state, Span<double> outputs);

    /// <summary>The same as <see cref="Step"/>, on vectors.</summary>
    public abstract Rule CreateRule<TF>(Arena arena)
        where TF : unmanaged, ISimd<TF, float>;

    public virtual double InitialTrap(ReadOnlySpan<double> parameters) => 0;

    /// <summary>The first output at the first event: the new position of the trap, before any limit of travel.</summary>
    public double Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs)
    {
        Span<double> state = stackalloc double[StateCount];
        Span<double> outputs = stackalloc double[OutputCount];
        state.Clear();
        Step(parameters, inputs, state, outputs);
        return outputs[0];
    }

    /// <summary>For a linear protocol, the matrix that takes the state and the inputs to the next state and the one output.</summary>
    public Matrix Coefficients(ReadOnlySpan<double> parameters)
    {
        int size = StateCount;
        var coefficients = Matrix.Zero(size + 1, size + Inputs.Count);
        for (int column = 0; column < coefficients.Columns; column++)
        {
            double[] unit = Matrix.Unit(coefficients.Columns, column).Entries;
            double[] response = [.. unit[..size], 0];
            Step(parameters, unit.AsSpan(size), response.AsSpan(0, size), response.AsSpan(size));
            coefficients.Set(0, column, Matrix.Column(response));
        }

        return coefficients;
    }

    public bool Reads(Sensor sensor) => Inputs.Any(input => input.Sensor == sensor);

    /// <summary>The sum of each value times its weight. Further weights are not used.</summary>
    protected static double Dot(ReadOnlySpan<double> weights, ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int i = 0; i < values.Length; i++) sum += weights[i] * values[i];
        return sum;
    }
}
