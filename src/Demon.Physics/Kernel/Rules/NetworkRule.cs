using System.Runtime.CompilerServices;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

/// <summary>A network, layer by layer. When the symmetry takes a second pass, the mirrored inputs go through as further lanes.</summary>
internal sealed unsafe class NetworkRule<TF> : Rule
    where TF : unmanaged, ISimd<TF, float>
{
    private readonly NetworkShape shape;
    private readonly int[] hidden;
    private readonly int inputCount, pathGains;
    private readonly bool mirrored, normed;
    private readonly float* even, odd;

    public NetworkRule(Arena arena, NetworkShape shape)
        : base(arena, shape, shape.Mirrored ? 2 * Lanes : Lanes)
    {
        (this.shape, hidden, inputCount, pathGains) = (shape, [.. shape.Hidden], shape.Inputs.Count, shape.PathGains);
        (mirrored, normed) = (shape.Mirrored, shape.LayerNorm);
        int rows = hidden.Length == 0 ? 0 : hidden.Max() + 1;
        even = arena.Take<float>(rows * Stride);
        odd = arena.Take<float>(rows * Stride);
    }

    /// <summary>
    /// The linear path; then each hidden layer in pairs of units, interleaved, the biases first; then the output's bias and weights.
    /// Under layer normalisation the weights are centred over the units, which makes a layer's mean 0 at no cost.
    /// </summary>
    [MethodImpl(Compile.Loop)]
    public override float* Prepare(Arena memory, ReadOnlySpan<double> parameters)
    {
        int size = pathGains, fanIn = inputCount;
        foreach (int units in hidden) (size, fanIn) = (size + (units + 1) * (fanIn + 1), units);
        float* weights = memory.Take<float>(size + fanIn + 1), next = weights + pathGains;
        for (int i = 0; i < pathGains; i++) weights[i] = (float)parameters[i];
        parameters = parameters[pathGains..];
        fanIn = inputCount;
        foreach (int units in hidden)
        {
            int row = fanIn + (shape.Bias ? 1 : 0);
            for (int j = 0; j < row; j++)
            {
                double mean = 0;
                for (int unit = 0; unit < units && normed; unit++) mean += parameters[unit * row + j] / units;
                for (int unit = 0; unit < units; unit++)
                {
                    next[(unit & ~1) * (fanIn + 1) + 2 * (j < fanIn ? j + 1 : 0) + (unit & 1)] = (float)(parameters[unit * row + j] - mean);
                }
            }

            next += ((units + 1) & ~1) * (fanIn + 1);
            parameters = parameters[(units * row)..];
            fanIn = units;
        }

        for (int j = 0; j < parameters.Length; j++) next[j < fanIn ? j + 1 : 0] = (float)parameters[j];
        return weights;
    }

    [MethodImpl(Compile.Loop)]
    public override void Apply(float* weights)
    {
        nint stride = Stride, fanIn = inputCount;
        float* next = weights + pathGains, values = Inputs, output = Output;
        if (mirrored) Mirror(values, inputCount);
        foreach (int units in hidden)
        {
            float* sums = values == even ? odd : even;
            next = Layer<TF>.Apply(next, fanIn, units, values, sums, stride, normed);
            values = sums;
            fanIn = units;
        }

        for (int lane = 0; lane < Lanes; lane += Quad<TF>.Count)
        {
            // The output's bias cancels between the two passes.
            var sum = Quad<TF>.Splat(mirrored ? 0 : *next);
            sum.AddRows(weights, pathGains, Inputs + lane, stride);
            if (mirrored)
            {
                Quad<TF> plus = default, minus = default;
                plus.AddRows(next + 1, fanIn, values + lane, stride);
                minus.AddRows(next + 1, fanIn, values + Lanes + lane, stride);
                plus.AddProduct(Quad<TF>.Splat(-1), minus);
                sum.AddProduct(Quad<TF>.Splat(0.5f), plus);
            }
            else
            {
                sum.AddRows(next + 1, fanIn, values + lane, stride);
            }

            sum.Store(output + lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mirror(float* rows, int count)
    {
        for (float* row = rows; row < rows + count * 2 * Lanes; row += 2 * Lanes)
        {
            for (int lane = 0; lane < Lanes; lane += TF.Count) TF.Store(TF.Load(row + lane) ^ TF.Splat(-0f), row + Lanes + lane);
        }
    }
}
