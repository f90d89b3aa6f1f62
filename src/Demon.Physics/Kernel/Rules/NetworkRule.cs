using System.Runtime.CompilerServices;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

/// <summary>A network, layer by layer. When the symmetry takes a second pass, the mirrored inputs go through as further lanes.</summary>
internal sealed unsafe class NetworkRule<TF> : Rule
    where TF : unmanaged, ISimd<TF, float>
{
    private readonly NetworkShape shape;

    // Copies of the shape's values, which are too slow to ask for at every event.
    private readonly int[] hidden;
    private readonly int inputCount;
    private readonly int outputCount;
    private readonly int gainsPerOutput;
    private readonly bool mirrored;
    private readonly bool normed;

    // Each hidden layer reads the rows of one buffer and writes those of the other.
    private readonly float* evenBuffer;
    private readonly float* oddBuffer;

    public NetworkRule(Arena arena, NetworkShape shape)
        : base(arena, shape, shape.Mirrored ? 2 * Lanes : Lanes)
    {
        this.shape = shape;
        hidden = [.. shape.Hidden];
        inputCount = shape.Inputs.Count;
        outputCount = shape.Outputs;
        gainsPerOutput = shape.PathGains / outputCount;
        mirrored = shape.Mirrored;
        normed = shape.LayerNorm;
        int rows = hidden.Length == 0 ? 0 : hidden.Max() + 1;
        evenBuffer = arena.Take<float>(rows * Stride);
        oddBuffer = arena.Take<float>(rows * Stride);
    }

    /// <summary>The linear path; then each hidden layer as <see cref="Layer{TF}"/> wants it; then each output's bias and weights.</summary>
    [MethodImpl(Compile.Loop)]
    public override float* Prepare(Arena memory, ReadOnlySpan<double> parameters)
    {
        float* weights = memory.Take<float>(PreparedLength());
        int pathGains = gainsPerOutput * outputCount;
        for (int i = 0; i < pathGains; i++) weights[i] = (float)parameters[i];
        parameters = parameters[pathGains..];

        float* next = weights + pathGains;
        int fanIn = inputCount;
        foreach (int units in hidden)
        {
            PrepareHiddenLayer(parameters, fanIn, units, next);
            parameters = parameters[(units * shape.ParametersOfUnit(fanIn))..];
            next += Layer<TF>.Length(fanIn, units);
            fanIn = units;
        }

        int perOutput = shape.ParametersOfUnit(fanIn);
        for (int output = 0; output < outputCount; output++, next += fanIn + 1)
        {
            for (int j = 0; j < perOutput; j++) next[BiasFirst(j, fanIn)] = (float)parameters[output * perOutput + j];
        }

        return weights;
    }

    [MethodImpl(Compile.Loop)]
    public override void Apply(float* weights)
    {
        nint stride = Stride;
        nint fanIn = inputCount;
        float* next = weights + gainsPerOutput * outputCount;
        float* values = Inputs;
        if (mirrored) Mirror(values, inputCount);
        foreach (int units in hidden)
        {
            float* sums = values == evenBuffer ? oddBuffer : evenBuffer;
            next = Layer<TF>.Apply(next, fanIn, units, values, sums, stride, normed);
            values = sums;
            fanIn = units;
        }

        float* gains = weights;
        float* row = Output;
        for (int output = 0; output < outputCount; output++, gains += gainsPerOutput, next += fanIn + 1, row += stride)
        {
            for (int lane = 0; lane < Lanes; lane += Quad<TF>.Count)
            {
                // An output's bias cancels between the two passes.
                var sum = Quad<TF>.Splat(mirrored ? 0 : *next);
                sum.AddRows(gains, gainsPerOutput, Inputs + lane, stride);
                if (mirrored)
                {
                    Quad<TF> difference = default;
                    Quad<TF> ofMirror = default;
                    difference.AddRows(next + 1, fanIn, values + lane, stride);
                    ofMirror.AddRows(next + 1, fanIn, values + Lanes + lane, stride);
                    difference.AddProduct(Quad<TF>.Splat(-1), ofMirror);
                    sum.AddProduct(Quad<TF>.Splat(0.5f), difference);
                }
                else
                {
                    sum.AddRows(next + 1, fanIn, values + lane, stride);
                }

                sum.Store(row + lane);
            }
        }
    }

    /// <summary>Where a unit's parameter goes when its bias, which comes last in a genome, is put first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BiasFirst(int parameter, int fanIn) => parameter < fanIn ? parameter + 1 : 0;

    /// <summary>Fills the second half of each row with the first half, its sign turned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mirror(float* rows, int count)
    {
        for (float* row = rows; row < rows + count * 2 * Lanes; row += 2 * Lanes)
        {
            for (int lane = 0; lane < Lanes; lane += TF.Count) TF.Store(TF.Load(row + lane) ^ TF.Splat(-0f), row + Lanes + lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long PreparedLength()
    {
        long length = gainsPerOutput * outputCount;
        int fanIn = inputCount;
        foreach (int units in hidden)
        {
            length += Layer<TF>.Length(fanIn, units);
            fanIn = units;
        }

        return length + outputCount * (fanIn + 1);
    }

    /// <summary>Under layer normalisation the weights are centred over the units, which makes a layer's mean 0 at no cost.</summary>
    [MethodImpl(Compile.Loop)]
    private void PrepareHiddenLayer(ReadOnlySpan<double> parameters, int fanIn, int units, float* target)
    {
        int perUnit = shape.ParametersOfUnit(fanIn);
        for (int j = 0; j < perUnit; j++)
        {
            double mean = 0;
            if (normed)
            {
                for (int unit = 0; unit < units; unit++) mean += parameters[unit * perUnit + j] / units;
            }

            for (int unit = 0; unit < units; unit++)
            {
                target[Layer<TF>.Place(fanIn, unit, BiasFirst(j, fanIn))] = (float)(parameters[unit * perUnit + j] - mean);
            }
        }
    }
}
