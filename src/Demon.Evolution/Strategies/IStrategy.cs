using Demon.Evolution.Constraints;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies;

/// <summary>
/// A way to use optimisers on a problem. It decides where they start, how carefully their genomes are scored and when they end, and it
/// chooses the champion. It works with any optimiser, and adds a row to the <see cref="SearchLog"/> for each generation.
/// </summary>
internal interface IStrategy
{
    /// <summary>How many rows of the history are its own.</summary>
    int Generations { get; }

    /// <summary>The best guess so far.</summary>
    double[] Incumbent { get; }

    /// <summary>The score of the best guess in the generation that was told last.</summary>
    double IncumbentScore { get; }

    /// <summary>Null until the last round has been told.</summary>
    StrategyOutcome? Outcome { get; }

    /// <summary>A count that grows with any progress between two rows of the history that <see cref="Save"/> would keep.</summary>
    long Steps => 0;

    /// <summary>The rounds that can be evaluated now. A round stays the same object until it is told or is no longer listed.</summary>
    IReadOnlyList<Round> Ask(Capacity capacity);

    /// <summary>Takes the answer to any round that <see cref="Ask"/> listed.</summary>
    void Tell(Round round, double[] answer);

    /// <summary>Adds the next row to the history if it was waiting for earlier ones, and says whether it did.</summary>
    bool Account() => false;

    /// <summary>Runs no further generation, and goes on to choose the champion.</summary>
    void Stop();

    /// <summary>Writes the state after the last generation. What follows that is simply repeated.</summary>
    void Save(BinaryWriter writer, IPageStore? pages);
}

/// <summary>What all strategies of one training share.</summary>
internal sealed record SearchContext(IProblem Problem, SearchSettings Settings, SearchLog Log);

/// <summary>A strategy's place in a training.</summary>
/// <param name="Begin">Makes it from the outcome of the stage before, if any. It gives null if the settings do not ask for it.</param>
/// <param name="Load">Reads what it saved in the given version of the <see cref="StateFormat"/>.</param>
internal sealed record Stage(
    Func<SearchContext, StrategyOutcome?, IStrategy?> Begin, Func<SearchContext, BinaryReader, int, IPageStore?, IStrategy> Load);

/// <summary>A genome, and what it scored when it was last compared with others.</summary>
/// <param name="Genome">The parameters.</param>
/// <param name="Score">What the search maximises.</param>
/// <param name="Value">What the user is shown.</param>
/// <param name="Start">The number of the start that found it; 0 is the ordinary search.</param>
internal sealed record Candidate(double[] Genome, double Score, double Value, int Start)
{
    /// <summary>What the search that found it had learnt about the constraints.</summary>
    public Lagrangian Lagrangian { get; init; } = Lagrangian.None;
}

/// <summary>The end of a strategy.</summary>
/// <param name="Best">The champion, and then any runners-up.</param>
/// <param name="Cost">All effort so far, that of earlier strategies included.</param>
internal sealed record StrategyOutcome(IReadOnlyList<Candidate> Best, long Cost)
{
    /// <summary>Those that become the champion in turn, if the one before fails its validation.</summary>
    public IReadOnlyList<Candidate> Substitutes { get; init; } = [];
}
