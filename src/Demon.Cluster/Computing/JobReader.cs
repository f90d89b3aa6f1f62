using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies;

namespace Demon.Cluster.Computing;

/// <summary>
/// Turns jobs into assignments. An objective or a recipe comes only with the first job that needs it, so the latest are kept. Each is
/// built by the first compute thread that needs it.
/// </summary>
internal sealed class JobReader(Func<string, IEvaluator> build)
{
    public const int ObjectivesKept = 128;

    // Recipes may be large, and rounds are served in their order.
    public const int RecipesKept = 4;

    private readonly Latest<string, IEvaluator> evaluators = new(ObjectivesKept, build);
    private readonly Latest<byte[], Population> populations = new(RecipesKept, SeededPopulation.FromRecipe);

    /// <summary>Null if the job needs an objective or a recipe that it does not bring and that is not kept.</summary>
    public Assignment? Read(Job job)
    {
        Lazy<IEvaluator>? evaluator = evaluators.Find(job.ObjectiveId, job.Objective);
        Lazy<Population>? population = job.IsSeeded ? populations.Find(job.RecipeId, job.Recipe) : null;
        if (evaluator is null || (job.IsSeeded && population is null)) return null;
        return new Assignment(job, evaluator, population);
    }

    private sealed class Latest<TSource, TBuilt>(int capacity, Func<TSource, TBuilt> build)
        where TSource : class
    {
        private readonly Dictionary<long, Lazy<TBuilt>> kept = [];
        private readonly Queue<long> oldestFirst = new();

        public Lazy<TBuilt>? Find(long id, TSource? source)
        {
            if (kept.TryGetValue(id, out Lazy<TBuilt>? known)) return known;
            if (source is null) return null;
            if (oldestFirst.Count == capacity) kept.Remove(oldestFirst.Dequeue());
            oldestFirst.Enqueue(id);
            return kept[id] = new Lazy<TBuilt>(() => build(source));
        }
    }
}
