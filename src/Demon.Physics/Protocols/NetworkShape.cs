using System.Text.Json.Serialization;

namespace Demon.Physics.Protocols;

/// <summary>
/// A network of tanh layers with one linear output. Its parameters, in order: with <see cref="LinearPath"/>, a gain for each input;
/// then layer by layer, the output last, and unit by unit: a weight for each unit of the layer before, and then the bias if any.
/// </summary>
internal sealed record NetworkShape(IReadOnlyList<Input> Inputs, IReadOnlyList<int> Hidden) : ProtocolShape(Inputs)
{
    public const int MaxLayers = 64, MaxWidth = 1024;

    /// <summary>Added to a layer's standard deviation before dividing by it.</summary>
    public const double NormFloor = 1e-4;

    public bool Bias { get; init; }

    /// <summary>Each hidden layer is brought to mean 0 and standard deviation 1 before its tanh.</summary>
    public bool LayerNorm { get; init; }

    /// <summary>The output is (f(u) − f(−u))/2.</summary>
    public bool Symmetric { get; init; } = true;

    /// <summary>A linear function of the inputs is added to the output.</summary>
    public bool LinearPath { get; init; }

    /// <summary>Whether the symmetry takes a second pass. Without biases the network is odd already.</summary>
    public bool Mirrored => Symmetric && Bias;

    public int PathGains => LinearPath ? Inputs.Count : 0;

    /// <summary>The hidden layers and then the output.</summary>
    [JsonIgnore]
    public IEnumerable<(int FanIn, int Units)> Layers => Hidden.Prepend(Inputs.Count).Zip(Hidden.Append(1));

    public override int ParameterCount => PathGains + Layers.Sum(layer => layer.Units * (layer.FanIn + (Bias ? 1 : 0)));

    public override double Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs)
    {
        ReadOnlySpan<double> weights = parameters[PathGains..];
        double output = Pass(weights, inputs.ToArray());
        if (Mirrored) output = (output - Pass(weights, Array.ConvertAll(inputs.ToArray(), u => -u))) / 2;
        return LinearPath ? output + Dot(parameters, inputs) : output;
    }

    private double Pass(ReadOnlySpan<double> weights, double[] values)
    {
        for (int layer = 0; ; layer++)
        {
            double[] sums = new double[layer < Hidden.Count ? Hidden[layer] : 1];
            for (int unit = 0; unit < sums.Length; unit++)
            {
                sums[unit] = Dot(weights, values) + (Bias ? weights[values.Length] : 0);
                weights = weights[(values.Length + (Bias ? 1 : 0))..];
            }

            if (layer == Hidden.Count) return sums[0];
            values = Array.ConvertAll(LayerNorm ? Normalised(sums) : sums, Math.Tanh);
        }
    }

    private static double[] Normalised(double[] sums)
    {
        double mean = sums.Average(), deviation = Math.Sqrt(sums.Average(sum => (sum - mean) * (sum - mean)));
        return Array.ConvertAll(sums, sum => (sum - mean) / (deviation + NormFloor));
    }
}
