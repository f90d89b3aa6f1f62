using Serilog;

namespace Demon.Cluster;

/// <summary>
/// How to run a search. The options from <see cref="Threads"/> on do not affect its result.
/// </summary>
public sealed record SearchOptions
{
    private const int MostSamples = 100_000_000;

    /// <summary>The first genome; by default all zeros, or as near to zero as the bounds allow.</summary>
    public IReadOnlyList<double>? Start { get; init; }

    /// <summary>For each parameter, the size of its first mutations as a multiple of the settings' mutation; all 1 by default.</summary>
    public IReadOnlyList<double>? Scales { get; init; }

    /// <summary>The least value of each parameter, or negative infinity. No genome outside the bounds is ever scored.</summary>
    public IReadOnlyList<double>? LowerBounds { get; init; }

    /// <summary>The greatest value of each parameter, or infinity. Equal bounds hold a parameter still.</summary>
    public IReadOnlyList<double>? UpperBounds { get; init; }

    /// <summary>The indices of the parameters that take whole numbers only. Their start and bounds must be whole numbers too.</summary>
    public IReadOnlyList<int>? Integers { get; init; }

    /// <summary>Set it to false if the objective ignores its noise. The numbers of samples then have no effect.</summary>
    public bool Noisy { get; init; } = true;

    /// <summary>
    /// Whether a budget is planned for scores that take long: it wastes few, and soon runs many starts at once, but gives less to large
    /// populations. Null, the default, is true where the budget is too small for the other plan.
    /// </summary>
    public bool? Expensive { get; init; }

    /// <summary>
    /// Whether a genome ranks last if its score throws, passes the time limit or ends its worker, and does so again when it is retried.
    /// Otherwise that ends the search with an <see cref="ObjectiveException"/>.
    /// </summary>
    public bool FailuresRankLast { get; init; }

    /// <summary>Scores averaged for each genome in each generation, from 1 to 100,000,000. Finalists get eight times as many.</summary>
    public int Samples { get; init; } = 1;

    /// <summary>Scores averaged to measure the champion, from 2 to 100,000,000; an odd number is rounded up.</summary>
    public int ValidationSamples { get; init; } = 100;

    /// <summary>
    /// Compute threads in this process; by default one for each core. With <see cref="Network"/>, 0 leaves all to workers.
    /// </summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>A folder for checkpoints. If it holds some, the search continues from the newest good one.</summary>
    public string? Checkpoints { get; init; }

    /// <summary>Where to listen for workers. Null opens no socket.</summary>
    public NetworkOptions? Network { get; init; }

    /// <summary>
    /// How long one score may take before it counts as a failure, and <see cref="Search.Cancellation"/> is cancelled. A call of
    /// <c>ScoreBatch</c> gets this time for each of its genomes. <see cref="TimeSpan.MaxValue"/> is no limit.
    /// </summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>Called after each generation, one call at a time. The search waits for it, and ends with any exception from it.</summary>
    public Action<GenerationSummary>? Progress { get; init; }

    /// <summary>Where to say what happens to workers and checkpoints; silent by default.</summary>
    public ILogger Log { get; init; } = Serilog.Core.Logger.None;

    /// <exception cref="ArgumentException">A number of samples or the time limit is out of range.</exception>
    internal void Validate()
    {
        if (Samples is < 1 or > MostSamples) throw new ArgumentException($"Samples must be from 1 to {MostSamples}.");
        if (ValidationSamples is < 2 or > MostSamples) throw new ArgumentException($"ValidationSamples must be from 2 to {MostSamples}.");
        if (TimeLimit <= TimeSpan.Zero) throw new ArgumentException("TimeLimit must be positive; TimeSpan.MaxValue is no limit.");
    }
}
