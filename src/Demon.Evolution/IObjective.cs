namespace Demon.Evolution;

/// <summary>A noisy function to maximise.</summary>
public interface IObjective
{
    /// <summary>The number of parameters in a genome.</summary>
    int Dimension { get; }

    /// <summary>
    /// One sample of a genome's score; higher is better. It is called from many threads and machines, and may be repeated, so it
    /// must depend on its arguments alone. NaN and infinities rank last.
    /// </summary>
    /// <param name="genome">The parameters to score.</param>
    /// <param name="noise">The seed of all randomness in this sample. Every genome of a generation gets the same seeds.</param>
    double Score(ReadOnlySpan<double> genome, ulong noise);

    /// <summary>
    /// Scores several genomes on the same noise. The search calls only this, and by default it calls <see cref="Score"/> for each.
    /// Implement it where genomes can share work. A genome's score must not depend on the others, since batches vary from run to run.
    /// </summary>
    /// <param name="genomes">The genomes, one after another.</param>
    /// <param name="noise">The seed of all randomness in these samples.</param>
    /// <param name="scores">Takes one score for each genome.</param>
    void ScoreBatch(ReadOnlySpan<double> genomes, ulong noise, Span<double> scores)
    {
        int dimension = Dimension;
        for (int i = 0; i < scores.Length; i++) scores[i] = Score(genomes.Slice(i * dimension, dimension), noise);
    }
}
