using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;

namespace Demon.Physics;

/// <summary>
/// A demon: a rule that turns readings into the trap's new position. Inputs are named <c>x</c>, <c>v</c> and <c>trap</c>; older
/// readings <c>x[-1]</c>, <c>v[-2]</c> and so on.
/// </summary>
public sealed class Protocol
{
    internal Protocol(ProtocolShape shape, IEnumerable<double> parameters)
    {
        Shape = shape;
        Parameters = [.. parameters];
        Argument.Require(shape.Inputs.Count is >= 1 and <= ProtocolShape.MaxInputs,
            $"A protocol has 1 to {ProtocolShape.MaxInputs} inputs.");
        Argument.Require(Parameters.Length == shape.ParameterCount,
            $"This protocol takes {shape.ParameterCount} parameters, not {Parameters.Length}.");
    }

    internal ProtocolShape Shape { get; }

    internal double[] Parameters { get; }

    /// <summary>The sum of each input times its gain. Cold damping is <c>Linear(["v"], [-7])</c>.</summary>
    /// <exception cref="ArgumentException">An input is unknown, or the numbers of inputs and gains differ.</exception>
    public static Protocol Linear(IEnumerable<string> inputs, IEnumerable<double> gains) =>
        new(new LinearShape([.. inputs.Select(Input.Parse)]), gains);

    /// <summary>
    /// The trap jumps to ±<paramref name="location"/> when the position passes ±<paramref name="threshold"/>. It reads x and trap.
    /// </summary>
    public static Protocol Threshold(double threshold, double location) => new(new ThresholdShape(), [threshold, location]);

    /// <summary>A network of tanh layers without biases, and a linear output.</summary>
    /// <param name="inputs">The inputs' names.</param>
    /// <param name="hidden">The widths of the hidden layers.</param>
    /// <param name="weights">Layer by layer, the output last, and unit by unit: a weight for each unit of the layer before.</param>
    /// <exception cref="ArgumentException">An input is unknown, a width is out of range, or the number of weights is wrong.</exception>
    public static Protocol Network(IEnumerable<string> inputs, IEnumerable<int> hidden, IEnumerable<double> weights)
    {
        int[] widths = [.. hidden];
        Argument.Require(
            widths.Length <= NetworkShape.MaxLayers && widths.All(width => width is >= 1 and <= NetworkShape.MaxWidth),
            $"A network has at most {NetworkShape.MaxLayers} hidden layers, of 1 to {NetworkShape.MaxWidth} units.");
        return new(new NetworkShape([.. inputs.Select(Input.Parse)], widths), weights);
    }

    /// <summary>The trap's new position for these readings, in the order of the inputs, before any limit of travel.</summary>
    /// <exception cref="ArgumentException">There is not one reading for each input.</exception>
    public double Evaluate(params ReadOnlySpan<double> readings)
    {
        Argument.Require(readings.Length == Shape.Inputs.Count, "Give one reading for each input.");
        return Shape.Evaluate(Parameters, readings);
    }
}
