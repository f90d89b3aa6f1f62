using Demon.Evolution.Rounds;

namespace Demon.Evolution;

/// <summary>Where a search begins.</summary>
/// <param name="Start">The first genome.</param>
/// <param name="Scales">The size of each parameter's mutations, relative to <see cref="SearchSettings.Mutation"/>.</param>
/// <param name="Leading">How many of the first parameters are searched alone, before the others are set free.</param>
/// <param name="LeadingGenerations">For how many generations.</param>
internal sealed record SearchSpace(double[] Start, double[] Scales, int Leading = 0, int LeadingGenerations = 0)
{
    public int Dimension => Start.Length;
}

/// <summary>An objective as the coordinator sees it: the work that it hands out at each stage of a training.</summary>
internal interface IProblem
{
    SearchSpace Space { get; }

    /// <summary>How often the effort of scoring may double when the differences between genomes sink into the noise.</summary>
    int MaxLevel { get; }

    /// <summary>Scores a generation, with the effort doubled <paramref name="level"/> times. Its results are <see cref="Tally"/>s.</summary>
    Workload Scoring(int level);

    /// <summary>Scores the finalists, more carefully than a generation. Its results are <see cref="Tally"/>s.</summary>
    Workload Selection(int level);

    /// <summary>Measures the champion. The training passes its results on unread.</summary>
    Workload Validation(double[] champion);
}
