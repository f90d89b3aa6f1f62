using System.Text.Json.Serialization;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;

namespace Demon.Physics.Protocols;

/// <summary>
/// A network of tanh layers with linear outputs. With <see cref="LinearPath"/>, its parameters start with a gain for each input, output by
/// output. Then come the layers, the outputs last, unit by unit: a weight for each unit of the layer before, and then the bias if any.
/// Hidden and Outputs are the widths of the layers. Whoever runs the network decides what its inputs hold.
/// </summary>
internal sealed record NetworkShape(IReadOnlyList<Input> Inputs, IReadOnlyList<int> Hidden, int Outputs = 1) : ProtocolShape(Inputs)
{
    public const int MaxLayers = 64;
    public const int MaxWidth = 1024;

    /// <summary>Added to a layer's standard deviation before dividing by it.</summary>
    public const double NormFloor = 1e-4;

    public bool Bias { get; init; }

    /// <summary>Each hidden layer is brought to mean 0 and standard deviation 1 before its tanh.</summary>
    public bool LayerNorm { get; init; }

    /// <summary>Each output is (f(u) − f(−u))/2.</summary>
    public bool Symmetric { get; init; } = true;

    /// <summary>A linear function of the inputs is added to each output.</summary>
    public bool LinearPath { get; init; }

    /// <summary>Whether the symmetry takes a second pass. Without biases the network is odd already.</summary>
    public bool Mirrored => Symmetric && Bias;

    /// <summary>The parameters of the linear path, for all outputs together.</summary>
    public int PathGains => LinearPath ? Inputs.Count * Outputs : 0;

    /// <summary>The hidden layers and then the outputs.</summary>
    [JsonIgnore]
    public IEnumerable<(int FanIn, int Units)> Layers => Hidden.Prepend(Inputs.Count).Zip(Hidden.Append(Outputs));

    public override int OutputCount => Outputs;

    public override int ParameterCount => PathGains + Layers.Sum(layer => layer.Units * ParametersOfUnit(layer.FanIn));

    public int ParametersOfUnit(int fanIn) => Bias ? fanIn + 1 : fanIn;

    public override void Step(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs, Span<double> state, Span<double> outputs)
    {
        ReadOnlySpan<double> weights = parameters[PathGains..];
        double[] direct = Pass(weights, inputs.ToArray());
        double[]? mirrored = Mirrored ? Pass(weights, Array.ConvertAll(inputs.ToArray(), input => -input)) : null;
        for (int output = 0; output < Outputs; output++)
        {
            outputs[output] = mirrored is null ? direct[output] : (direct[output] - mirrored[output]) / 2;
            if (LinearPath) outputs[output] += Dot(parameters[(output * inputs.Length)..], inputs);
        }
    }

    public override Rule CreateRule<TF>(Arena arena) => new NetworkRule<TF>(arena, this);

    private double[] Pass(ReadOnlySpan<double> weights, double[] values)
    {
        foreach (int units in Hidden)
        {
            double[] sums = WeightedSums(weights, values, units);
            weights = weights[(units * ParametersOfUnit(values.Length))..];
            values = Array.ConvertAll(LayerNorm ? Normalised(sums) : sums, Math.Tanh);
        }

        return WeightedSums(weights, values, Outputs);
    }

    private double[] WeightedSums(ReadOnlySpan<double> weights, double[] values, int units)
    {
        double[] sums = new double[units];
        for (int unit = 0; unit < units; unit++)
        {
            ReadOnlySpan<double> ofUnit = weights[(unit * ParametersOfUnit(values.Length))..];
            sums[unit] = Dot(ofUnit, values) + (Bias ? ofUnit[values.Length] : 0);
        }

        return sums;
    }

    private static double[] Normalised(double[] sums)
    {
        double mean = sums.Average();
        double deviation = Math.Sqrt(sums.Average(sum => (sum - mean) * (sum - mean)));
        return Array.ConvertAll(sums, sum => (sum - mean) / (deviation + NormFloor));
    }
}
