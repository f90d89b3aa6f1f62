using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster;

/// <summary>One generation of a search. A score is NaN where the genome's was not finite.</summary>
public sealed record GenerationSummary
{
    private readonly Action? stop;

    internal GenerationSummary(GenerationRecord record, double[]? genome = null, Action? stop = null)
    {
        Generation = record.Generation;
        Score = record.Incumbent;
        Median = record.Median;
        Diverged = record.Diverged;
        Spent = record.Cost;
        Genome = genome ?? [];
        this.stop = stop;
    }

    /// <summary>Counted from 1. Under a budget the count goes on, with one for each block of stints.</summary>
    public int Generation { get; }

    /// <summary>
    /// The score, on fresh noise, of the best guess before this generation: free of selection's luck. Once a budget's starts are running,
    /// it is the best score at any of their reviews.
    /// </summary>
    public double Score { get; }

    /// <summary>The score of the genome ranked in the middle.</summary>
    public double Median { get; }

    /// <summary>How many genomes scored NaN or an infinity.</summary>
    public int Diverged { get; }

    /// <summary>The number of scores computed up to and including this generation.</summary>
    public long Spent { get; }

    /// <summary>In <see cref="SearchOptions.Progress"/>, the best guess after this generation. It is empty in a result's history.</summary>
    public IReadOnlyList<double> Genome { get; }

    /// <summary>
    /// Makes this the last generation, if called in <see cref="SearchOptions.Progress"/>. The search goes on to its final and its
    /// validation, and returns a result.
    /// </summary>
    public void Stop() => stop?.Invoke();

    /// <summary>Compares the figures, so that a summary from <see cref="SearchOptions.Progress"/> equals the one in the history.</summary>
    /// <param name="other">The summary to compare with.</param>
    /// <returns>Whether all but <see cref="Genome"/> is the same.</returns>
    public bool Equals(GenerationSummary? other) => other is not null && Figures().Equals(other.Figures());

    /// <inheritdoc/>
    public override int GetHashCode() => Figures().GetHashCode();

    private (int, double, double, int, long) Figures() => (Generation, Score, Median, Diverged, Spent);
}

/// <summary>The end of a search.</summary>
public sealed class SearchResult
{
    internal SearchResult(
        TrainingOutcome outcome,
        (double Mean, double Error)[] outputs,
        IReadOnlyList<Constraint> constraints,
        IEnumerable<GenerationRecord> history)
    {
        Champion = outcome.Champion;
        (Score, ScoreError) = outputs[0];
        Excesses = [.. outputs.Skip(1).Select(output => output.Mean)];
        ExcessErrors = [.. outputs.Skip(1).Select(output => output.Error)];
        MeetsConstraints = constraints.Index().All(entry => entry.Item.Miss(Excesses[entry.Index], 2 * ExcessErrors[entry.Index]) == 0);
        History = [.. history.Select(record => new GenerationSummary(record))];
        RunnersUp = [.. outcome.RunnersUp.Select(candidate => candidate.Genome)];
    }

    /// <summary>The finalist that did best on new noise. If the objective has no noise, no genome ever scored higher.</summary>
    public IReadOnlyList<double> Champion { get; }

    /// <summary>The champion's mean score on noise that took no part in any choice; NaN if any of those scores was not finite.</summary>
    public double Score { get; }

    /// <summary>The standard error of <see cref="Score"/>.</summary>
    public double ScoreError { get; }

    /// <summary>For an <see cref="IConstrainedObjective"/>, the champion's mean excesses, measured with <see cref="Score"/>.</summary>
    public IReadOnlyList<double> Excesses { get; }

    /// <summary>The standard errors of <see cref="Excesses"/>.</summary>
    public IReadOnlyList<double> ExcessErrors { get; }

    /// <summary>Whether every excess is met within the objective's tolerance, or within two standard errors.</summary>
    public bool MeetsConstraints { get; }

    /// <summary>Every generation, those before a resumption included.</summary>
    public IReadOnlyList<GenerationSummary> History { get; }

    /// <summary>Under a budget, up to four more genomes from other starts, best first. Otherwise none.</summary>
    public IReadOnlyList<IReadOnlyList<double>> RunnersUp { get; }
}
