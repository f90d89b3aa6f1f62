namespace Demon.Evolution;

/// <summary>
/// An objective with constraints. Each has an excess, whose mean over the noise must be at most 0 or, for an equation, 0. The search
/// needs no weights for them, and their units do not matter.
/// </summary>
public interface IConstrainedObjective : IObjective
{
    /// <summary>The number of constraints, the equations included.</summary>
    int Constraints { get; }

    /// <summary>How many of them are equations. These come last.</summary>
    int Equations => 0;

    /// <summary>An excess of this size still counts as met. With equations it must be above 0.</summary>
    double Tolerance => 0;

    /// <summary>One sample of a genome's score and of its excesses. The search calls only this, and for one genome at a time.</summary>
    /// <param name="genome">The parameters to score. They may break the constraints.</param>
    /// <param name="noise">The seed of all randomness in this sample.</param>
    /// <param name="excesses">Takes one number for each constraint. If any is NaN or infinite, the genome ranks last.</param>
    double Score(ReadOnlySpan<double> genome, ulong noise, Span<double> excesses);

    /// <inheritdoc/>
    double IObjective.Score(ReadOnlySpan<double> genome, ulong noise) => Score(genome, noise, new double[Constraints]);
}
