using System.Collections.Concurrent;

namespace Demon.Physics.Kernel.Rules;

/// <summary>
/// Computes one layer for all lanes. Sources and targets have a row for each unit. The weights go unit by unit, as in a genome: one for
/// each source, and then the bias if there is one.
/// </summary>
internal unsafe delegate void LayerCode(float* weights, float* sources, float* targets);

/// <summary>What becomes of a layer's weighted sums.</summary>
internal enum LayerKind
{
    /// <summary>They are limited and activated.</summary>
    Hidden,

    /// <summary>They are activated. The weights are too small for any sum to reach the limit.</summary>
    Bounded,

    /// <summary>They have mean 0. They are divided by their standard deviation, and activated.</summary>
    Normalised,

    /// <summary>They are the targets.</summary>
    Output,

    /// <summary>They are added to the targets.</summary>
    Added,
}

/// <summary>
/// All that the machine code of a layer depends on. Each row of a mirrored layer has as many lanes again, which hold the pass of the inputs
/// with their sign turned. Bits is the width of a register.
/// </summary>
internal sealed record Layer(LayerKind Kind, int FanIn, int Units, bool Bias, bool Mirrored, int Bits)
{
    private static readonly ConcurrentDictionary<Layer, Lazy<LayerCode>> Compiled = new();

    public bool IsActivated => Kind is LayerKind.Hidden or LayerKind.Bounded or LayerKind.Normalised;

    public int WeightsOfUnit => Bias ? FanIn + 1 : FanIn;

    public int WeightCount => Units * WeightsOfUnit;

    /// <summary>The distance from one row to the next.</summary>
    public int Stride => Mirrored ? 2 * Ensemble.Lanes : Ensemble.Lanes;

    public LayerCode Compile() => Compiled.GetOrAdd(this, layer => new Lazy<LayerCode>(() => LayerCompiler.Compile(layer))).Value;
}
