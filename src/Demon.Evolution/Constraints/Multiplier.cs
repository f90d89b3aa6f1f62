using Demon.Evolution.Rounds;

namespace Demon.Evolution.Constraints;

/// <summary>What a search has learnt about one constraint. See <see cref="Lagrangian"/> for the rules.</summary>
/// <param name="Constraint">The constraint.</param>
/// <param name="Direction">The cheapest move of a genome that raises the excess by about 1.</param>
internal sealed record Multiplier(Constraint Constraint, double[] Direction)
{
    private const int RecentGenerations = 16;
    private const double SpreadsInReach = 3;
    private const double NarrowShare = 1e-3;

    /// <summary>λ: the score that a unit of excess is worth. It is negative only for an equation.</summary>
    public double Value { get; init; }

    /// <summary>μ: how fast that worth grows with the excess.</summary>
    public double Stiffness { get; init; }

    /// <summary>The spread of the scores over that of the excesses. A unit of excess can hardly be worth more.</summary>
    public double MostWorth { get; init; }

    /// <summary>The spread of the excess within the last generation.</summary>
    public double Spread { get; init; }

    /// <summary>The largest spread so far, which serves as the constraint's unit.</summary>
    public double Unit { get; init; }

    /// <summary>The incumbent's excess in the last generation.</summary>
    public double Excess { get; init; }

    /// <summary>How much that changes from one generation to the next, by noise or by progress.</summary>
    public double Jitter { get; init; }

    /// <summary>How many generations ago some excesses last met the constraint, or lay on both sides of it.</summary>
    public double SinceMet { get; init; } = double.PositiveInfinity;

    /// <summary>The violation that a small correction can remove. A search that does not meet the constraint may never do so.</summary>
    public double Reach => SinceMet <= RecentGenerations ? SpreadsInReach * (Spread + Jitter) : 0;

    /// <summary>
    /// Whether the search has closed in on the constraint, so that its excesses are tiny beside those that it began with.
    /// </summary>
    public bool IsNarrow => Reach > 0 && Spread < NarrowShare * Unit;

    public static Multiplier Load(BinaryReader reader, Constraint constraint, int dimension) =>
        new(constraint, reader.ReadNumbers(dimension))
        {
            Value = reader.ReadDouble(),
            Stiffness = reader.ReadDouble(),
            MostWorth = reader.ReadDouble(),
            Spread = reader.ReadDouble(),
            Unit = reader.ReadDouble(),
            Excess = reader.ReadDouble(),
            Jitter = reader.ReadDouble(),
            SinceMet = reader.ReadDouble(),
        };

    /// <summary>λ g + μ g²/2 for an excess g. That of an inequality stays level below its least value.</summary>
    public double Penalty(double excess)
    {
        bool isLevel = !Constraint.IsEquation && Slope(excess) == 0;
        if (isLevel) return Value == 0 ? 0 : -Value / Stiffness * Value / 2;
        return (Value + Stiffness * excess / 2) * excess;
    }

    /// <summary>The derivative of <see cref="Penalty"/>.</summary>
    public double Slope(double excess) => Constraint.Violation(Value + Stiffness * excess);

    public void Save(BinaryWriter writer)
    {
        writer.WriteNumbers(Direction);
        foreach (double number in (double[])[Value, Stiffness, MostWorth, Spread, Unit, Excess, Jitter, SinceMet]) writer.Write(number);
    }
}
