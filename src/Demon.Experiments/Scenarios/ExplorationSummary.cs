namespace Demon.Experiments.Scenarios;

/// <summary>What a budget's starts found.</summary>
/// <param name="Starts">How many there were, the ordinary search apart.</param>
/// <param name="Generations">The rows that they added to history.csv.</param>
/// <param name="ChampionStart">The number in starts.csv of the one that found the champion; 0 is the ordinary search.</param>
/// <param name="RunnersUp">The next best different protocols, best first.</param>
internal sealed record ExplorationSummary(int Starts, int Generations, int ChampionStart, IReadOnlyList<RunnerUp> RunnersUp);

/// <summary>A protocol that is kept beside the champion.</summary>
/// <param name="File">Its file, relative to the run's folder.</param>
/// <param name="Start">The number of the start that found it.</param>
/// <param name="Value">The experiment's goal in the final, which is less exact than a validation.</param>
internal sealed record RunnerUp(string File, int Start, double Value);
