using System.Runtime.CompilerServices;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

/// <summary>
/// A network, layer by layer, each compiled to its shape. When the symmetry takes a second pass, the mirrored inputs go through as further
/// lanes.
/// </summary>
internal sealed unsafe class NetworkRule<TF> : Rule
    where TF : unmanaged, ISimd<TF, float>
{
    private readonly Step[] steps;
    private readonly int parameterCount;
    private readonly int mirroredInputs;

    public NetworkRule(Arena arena, NetworkShape shape)
        : base(arena, shape, shape.Mirrored ? 2 * Lanes : Lanes)
    {
        parameterCount = shape.ParameterCount;
        mirroredInputs = shape.Mirrored ? shape.Inputs.Count : 0;
        steps = [.. Steps(arena, shape)];
    }

    /// <summary>
    /// The parameters keep their order, and take on the scales of the <see cref="Activation"/>. A flag for each step follows them, which
    /// says whether the step's sums stay within the activation's limit.
    /// </summary>
    [MethodImpl(Compile.Loop)]
    public override float* Prepare(Arena memory, ReadOnlySpan<double> parameters)
    {
        float* weights = memory.Take<float>(parameterCount + steps.Length);
        bool* bounded = (bool*)(weights + parameterCount);
        for (int i = 0; i < steps.Length; i++)
        {
            Step step = steps[i];
            PrepareLayer(step, parameters[step.FirstWeight..], weights + step.FirstWeight);
            bounded[i] = i > 0 && step.Layer.Kind == LayerKind.Hidden && IsBounded(step.Layer, parameters[step.FirstWeight..]);
        }

        return weights;
    }

    [MethodImpl(Compile.Loop)]
    public override void Apply(float* weights)
    {
        for (float* row = Inputs; row < Inputs + mirroredInputs * 2 * Lanes; row += 2 * Lanes)
        {
            for (int lane = 0; lane < Lanes; lane += TF.Count) TF.Store(TF.Load(row + lane) ^ TF.Splat(-0f), row + Lanes + lane);
        }

        bool* bounded = (bool*)(weights + parameterCount);
        for (int i = 0; i < steps.Length; i++)
        {
            Step step = steps[i];
            LayerCode code = bounded[i] ? step.BoundedCode : step.Code;
            code(weights + step.FirstWeight, step.Sources, step.Targets);
        }
    }

    /// <summary>Whether sources from −1 to 1 leave every sum of a layer within the limit.</summary>
    [MethodImpl(Compile.Loop)]
    private static bool IsBounded(Layer layer, ReadOnlySpan<double> parameters)
    {
        for (int unit = 0; unit < layer.Units; unit++)
        {
            double largestSum = 0;
            foreach (double weight in parameters.Slice(unit * layer.WeightsOfUnit, layer.WeightsOfUnit)) largestSum += Math.Abs(weight);
            if (!(largestSum < 0.999 * TanhFit.Limit)) return false;
        }

        return true;
    }

    /// <summary>Under layer normalisation the weights are centred over the units, which makes a layer's mean 0 at no cost.</summary>
    [MethodImpl(Compile.Loop)]
    private static void PrepareLayer(Step step, ReadOnlySpan<double> parameters, float* weights)
    {
        Layer layer = step.Layer;
        int perUnit = layer.WeightsOfUnit;
        double sumScale = layer switch
        {
            { Kind: LayerKind.Hidden } => Activation.InputScale,
            { Kind: LayerKind.Output, Mirrored: true } => 0.5,
            _ => 1,
        };
        for (int j = 0; j < perUnit; j++)
        {
            double mean = 0;
            if (layer.Kind == LayerKind.Normalised)
            {
                for (int unit = 0; unit < layer.Units; unit++) mean += parameters[unit * perUnit + j] / layer.Units;
            }

            double scale = j < layer.FanIn ? sumScale * step.SourceScale : sumScale;
            for (int i = j; i < layer.WeightCount; i += perUnit) weights[i] = (float)((parameters[i] - mean) * scale);
        }
    }

    private List<Step> Steps(Arena arena, NetworkShape shape)
    {
        int bits = 32 * TF.Count;

        // Each hidden layer reads the rows of one buffer and writes those of the other. A spare row serves the normalisation.
        int rows = shape.Hidden.Count == 0 ? 0 : shape.Hidden.Max() + 1;
        float* evenBuffer = arena.Take<float>(rows * Stride);
        float* oddBuffer = arena.Take<float>(rows * Stride);

        List<Step> list = [];
        float* sources = Inputs;
        int fanIn = shape.Inputs.Count;
        int firstWeight = shape.PathGains;
        double sourceScale = 1;
        LayerKind kind = shape.LayerNorm ? LayerKind.Normalised : LayerKind.Hidden;
        foreach (int units in shape.Hidden)
        {
            var hidden = new Layer(kind, fanIn, units, shape.Bias, shape.Mirrored, bits);
            float* targets = sources == evenBuffer ? oddBuffer : evenBuffer;
            list.Add(new Step(hidden, firstWeight, sources, sourceScale, targets));
            firstWeight += hidden.WeightCount;
            fanIn = units;
            sources = targets;
            sourceScale = Activation.OutputScale;
        }

        var output = new Layer(LayerKind.Output, fanIn, shape.Outputs, shape.Bias, shape.Mirrored, bits);
        list.Add(new Step(output, firstWeight, sources, sourceScale, Output));
        if (!shape.LinearPath) return list;

        var path = new Layer(LayerKind.Added, shape.Inputs.Count, shape.Outputs, Bias: false, shape.Mirrored, bits);
        list.Add(new Step(path, firstWeight: 0, Inputs, sourceScale: 1, Output));
        return list;
    }

    private sealed class Step(Layer layer, int firstWeight, float* sources, double sourceScale, float* targets)
    {
        public Layer Layer { get; } = layer;

        public LayerCode Code
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => field ??= Layer.Compile();
        }

        public LayerCode BoundedCode
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => field ??= (Layer with { Kind = LayerKind.Bounded }).Compile();
        }

        public int FirstWeight { get; } = firstWeight;

        public float* Sources { get; } = sources;

        /// <summary>What the sources must be multiplied by to give the true values.</summary>
        public double SourceScale { get; } = sourceScale;

        public float* Targets { get; } = targets;
    }
}
