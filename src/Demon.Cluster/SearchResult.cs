using Demon.Evolution;

namespace Demon.Cluster;

/// <summary>One generation of a search. A score is NaN where the genome's was not finite.</summary>
public sealed record GenerationSummary
{
    internal GenerationSummary(GenerationRecord record) =>
        (Generation, Score, Median, Diverged) = (record.Generation, record.Incumbent, record.Median, record.Diverged);

    /// <summary>Counted from 1.</summary>
    public int Generation { get; }

    /// <summary>The score, on fresh noise, of the best guess before this generation: free of selection's luck.</summary>
    public double Score { get; }

    /// <summary>The score of the genome ranked in the middle.</summary>
    public double Median { get; }

    /// <summary>How many genomes scored NaN or an infinity.</summary>
    public int Diverged { get; }
}

/// <summary>The end of a search.</summary>
public sealed class SearchResult
{
    internal SearchResult(double[] champion, double score, double scoreError, GenerationSummary[] history) =>
        (Champion, Score, ScoreError, History) = (champion, score, scoreError, history);

    /// <summary>The finalist that did best on new noise.</summary>
    public IReadOnlyList<double> Champion { get; }

    /// <summary>The champion's mean score on noise that took no part in any choice; NaN if any of those scores was not finite.</summary>
    public double Score { get; }

    /// <summary>The standard error of <see cref="Score"/>.</summary>
    public double ScoreError { get; }

    /// <summary>Every generation, those before a resumption included.</summary>
    public IReadOnlyList<GenerationSummary> History { get; }
}
