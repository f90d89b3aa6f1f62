namespace Demon.Evolution;

/// <summary>
/// One generation of a training. Values are NaN where genomes diverged. While a budget is spent, it is one block of stints.
/// </summary>
/// <param name="Generation">Counted from 1.</param>
/// <param name="Cost">The effort spent up to and including this generation.</param>
/// <param name="Incumbent">
/// The value of the previous generation's choice on fresh noise: free of selection's luck. While a budget is spent, that of the best
/// genome so far at its review.
/// </param>
/// <param name="Best">The value of this generation's winner: lucky.</param>
/// <param name="Median">The value of the genome ranked in the middle.</param>
/// <param name="Mutation">The mutation scale that bred this generation; for a block, that of its last generation.</param>
/// <param name="Diverged">Genomes without a finite score.</param>
/// <param name="Starts">How many of a budget's starts began in the block, and at least 1; 0 in the ordinary search.</param>
internal readonly record struct GenerationRecord(
    int Generation, long Cost, double Incumbent, double Best, double Median, double Mutation, int Diverged, int Starts = 0);
