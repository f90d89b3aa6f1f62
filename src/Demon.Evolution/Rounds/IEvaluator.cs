namespace Demon.Evolution.Rounds;

/// <summary>What a worker runs. Safe to call from many threads at once.</summary>
internal interface IEvaluator
{
    /// <summary>The same as <see cref="IProblem.Regions"/>, for a worker that runs whole starts.</summary>
    IStartRegions? Regions => null;

    /// <summary>
    /// Evaluates genomes, one after another, on one segment's noise. A genome's results do not depend on its neighbours, though a
    /// larger batch may cost less for each.
    /// </summary>
    void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation);
}
