using System.Numerics;

namespace Demon.Physics.Kernel;

/// <summary>Lays out the readings of the last few events as a ring, with some rows for each event. The memory is the caller's.</summary>
internal readonly unsafe struct ReadingRing(int events, int rows)
{
    private readonly int slots = (int)BitOperations.RoundUpToPowerOf2((uint)events);
    private readonly int slotLength = rows * Ensemble.Lanes;

    /// <summary>A ring takes so many singles.</summary>
    public int Length => slots * slotLength;

    public float* Slot(float* ring, long clock) => ring + (clock & (slots - 1)) * slotLength;
}
