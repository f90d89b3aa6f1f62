using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Computing;

/// <summary>The evaluators of the latest objectives. Each is built by the first compute thread that needs it.</summary>
internal sealed class EvaluatorCache(Func<string, IEvaluator> build)
{
    public const int Capacity = 128;

    private readonly Dictionary<int, Lazy<IEvaluator>> evaluators = [];
    private readonly Queue<int> oldestFirst = new();

    /// <summary>Null if the job does not bring its objective and none is kept.</summary>
    public Lazy<IEvaluator>? For(Job job)
    {
        if (evaluators.TryGetValue(job.ObjectiveId, out Lazy<IEvaluator>? kept)) return kept;
        if (job.Objective is not { } objective) return null;
        if (oldestFirst.Count == Capacity) evaluators.Remove(oldestFirst.Dequeue());
        oldestFirst.Enqueue(job.ObjectiveId);
        return evaluators[job.ObjectiveId] = new Lazy<IEvaluator>(() => build(objective));
    }
}
