namespace Demon.Evolution.Rounds;

/// <summary>A condition on genomes. Its excess must be at most 0 or, for an equation, 0.</summary>
/// <param name="IsEquation">Whether an excess below 0 breaks it too.</param>
/// <param name="Tolerance">An excess of this size still counts as met. It may be 0.</param>
internal sealed record Constraint(bool IsEquation, double Tolerance)
{
    /// <summary>A genome's results have its <see cref="Tally"/>, and then for each constraint the excess and its contrast.</summary>
    public const int Width = 2;

    /// <summary>The part of an excess that breaks it, with its sign and whatever the tolerance.</summary>
    public double Violation(double excess) => IsEquation ? excess : Math.Max(0, excess);

    /// <summary>How far an excess lies beyond the tolerance, or beyond the allowance if that is larger; 0 if it is met.</summary>
    public double Miss(double excess, double allowance = 0) => Math.Max(0, Math.Abs(Violation(excess)) - Math.Max(Tolerance, allowance));
}
