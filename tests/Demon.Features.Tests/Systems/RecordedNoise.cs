using Demon.Physics.Kernel;
using Demon.Systems.Kernel;

namespace Demon.Features.Tests.Systems;

/// <summary>Keeps each row of noise that a batch takes, so that a scalar twin can follow it.</summary>
internal sealed unsafe class RecordedNoise(int bits) : Sampler(key: 7, bits)
{
    public List<float[]> Drawn { get; } = [];

    public override float* Take(int rows)
    {
        float* taken = base.Take(rows);
        Drawn.AddRange(new Span<float>(taken, rows * Ensemble.Lanes).ToArray().Chunk(Ensemble.Lanes));
        return taken;
    }
}
