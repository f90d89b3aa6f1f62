using System.Text.Json.Serialization;

namespace Demon.Physics.Protocols;

/// <summary>A family of protocols: everything about one but its parameters.</summary>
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

    /// <summary>The new position of the trap, before any limit of travel: plain double precision and the true tanh.</summary>
    public abstract double Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs);

    /// <summary>Where the trap is before the first event.</summary>
    public virtual double InitialTrap(ReadOnlySpan<double> parameters) => 0;

    public bool Reads(Sensor sensor) => Inputs.Any(input => input.Sensor == sensor);

    protected static double Dot(ReadOnlySpan<double> weights, ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int i = 0; i < values.Length; i++) sum += weights[i] * values[i];
        return sum;
    }
}

/// <summary>A gain for each input.</summary>
internal sealed record LinearShape(IReadOnlyList<Input> Inputs) : ProtocolShape(Inputs)
{
    public override int ParameterCount => Inputs.Count;

    public override double Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs) => Dot(parameters, inputs);
}

/// <summary>Parameters h and L: the trap starts at L, jumps to −L when x &lt; −h, and back when x &gt; h.</summary>
internal sealed record ThresholdShape() : ProtocolShape([Input.X, Input.Trap])
{
    public override int ParameterCount => 2;

    public override double InitialTrap(ReadOnlySpan<double> parameters) => parameters[1];

    public override double Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs)
    {
        (double h, double l, double x, double trap) = (parameters[0], parameters[1], inputs[0], inputs[1]);

        // By its sign and not its value, since a limit of travel may have kept the trap short of L.
        bool atMinusL = trap * l < 0;
        return atMinusL ? (x > h ? l : -l) : (x < -h ? -l : l);
    }
}
