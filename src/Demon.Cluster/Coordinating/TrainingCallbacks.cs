using Demon.Evolution;

namespace Demon.Cluster.Coordinating;

/// <summary>What the caller of a training is told. An exception from either fails the training.</summary>
/// <param name="AfterGeneration">Called between two generations, while the compute threads wait: it must be quick.</param>
/// <param name="AfterCheckpoint">
/// Called with what a checkpoint holds, once that is on disk, and beside the running search: it may write files. Calls
/// do not overlap. The first comes before the first generation, and the last before the training returns or throws.
/// </param>
internal sealed record TrainingCallbacks(
    Action<GenerationRecord>? AfterGeneration = null, Action<TrainingSnapshot>? AfterCheckpoint = null)
{
    /// <summary>When this is cancelled, the budget ends with the stints that are accounted for, and the others are dropped.</summary>
    public CancellationToken EndOfBudget { get; init; }
}
