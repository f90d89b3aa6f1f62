using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies;

/// <summary>Chooses a strategy's champion in several rounds.</summary>
internal interface IFinal
{
    /// <summary>The rounds that can be evaluated now.</summary>
    IReadOnlyList<Round> Waiting { get; }

    /// <summary>Null until the last round has been told.</summary>
    StrategyOutcome? Outcome { get; }

    /// <summary>Takes the answer to any of its rounds, and ignores any other.</summary>
    void Tell(Round round, double[] answer);
}
