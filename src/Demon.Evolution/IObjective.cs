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
}
