using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution;

/// <summary>Where a search begins.</summary>
/// <param name="Start">The first genome.</param>
/// <param name="Scales">
/// The size of each parameter's mutations, relative to <see cref="SearchSettings.Mutation"/>. 0 holds it still.
/// </param>
/// <param name="Leading">How many of the first parameters are searched alone, before the others are set free.</param>
/// <param name="LeadingGenerations">For how many generations.</param>
internal sealed record SearchSpace(double[] Start, double[] Scales, int Leading = 0, int LeadingGenerations = 0)
{
    public int Dimension => Start.Length;

    /// <summary>Genomes, such as doing nothing, that join the final as <see cref="Start"/> does. The champion is never worse.</summary>
    public IReadOnlyList<double[]> Fallbacks { get; init; } = [];

    /// <summary>Where to begin again if everything near <see cref="Start"/> diverges. Null only widens the search.</summary>
    public double[]? SafeStart { get; init; }

    public Bounds? Bounds { get; init; }

    /// <summary>What the optimiser assumes until it has learnt better. Null mutates all parameters alike and independently.</summary>
    public MutationShape? FirstShape { get; init; }

    /// <summary>The parameters that take whole numbers only. Their start and their bounds are whole numbers too.</summary>
    public IReadOnlyList<int> Integers { get; init; } = [];

    /// <summary>The nearest value that a parameter may take.</summary>
    public double Nearest(int parameter, double value)
    {
        double within = Bounds?.Clamp(parameter, value) ?? value;
        return Integers.Contains(parameter) ? Arithmetic.Whole(within) : within;
    }
}

/// <summary>
/// The shape of mutations. Where neighbouring parameters sample one curve, smooth mutations find the best curve far sooner.
/// </summary>
/// <param name="Sizes">For each parameter, a factor on its scale.</param>
/// <param name="Correlations">For each parameter, the correlation with the one before it.</param>
internal sealed record MutationShape(double[] Sizes, double[] Correlations);

/// <summary>Where one of a budget's many starts begins, and the range from which its first mutation is drawn.</summary>
internal sealed record StartRegion(double[] Start, double[] Scales, double LeastMutation, double MostMutation);

/// <summary>What a problem knows about where a budget's starts should look. All randomness comes from the key.</summary>
internal interface IStartRegions
{
    /// <summary>The region of a fresh start.</summary>
    StartRegion Draw(SearchSpace space, ulong key);

    /// <summary>A genome that scores as this one does, with steps that free more of its parameters.</summary>
    (double[] Genome, double[] Steps) Widen(double[] genome, double[] steps, ulong key) => (genome, steps);
}

/// <summary>An objective as the coordinator sees it: the work that it hands out at each stage of a training.</summary>
internal interface IProblem
{
    SearchSpace Space { get; }

    /// <summary>False if a genome's results never depend on the noise. No final then measures anything more than once.</summary>
    bool IsNoisy => true;

    /// <summary>How often the effort of scoring may double when the differences between genomes sink into the noise.</summary>
    int MaxLevel { get; }

    /// <summary>The lowest level that <see cref="Scoring"/> takes: 0 or less. A budget's young starts are scored cheaply.</summary>
    int MinLevel => 0;

    /// <summary>
    /// Whether a champion must not fall behind in <see cref="Tally.Value"/> either. False where the value is a cost, or is traded against
    /// something else on purpose: the score alone then decides.
    /// </summary>
    bool GuardsValue => true;

    /// <summary>
    /// Scores a generation, with the effort doubled <paramref name="level"/> times. Its results are <see cref="Tally"/>s.
    /// </summary>
    Workload Scoring(int level);

    /// <summary>Scores the finalists, more carefully than a generation. Its results are <see cref="Tally"/>s.</summary>
    Workload Selection(int level);

    /// <summary>The same where a champion is chosen, which may be more careful still.</summary>
    Workload Final(int level) => Selection(level);

    /// <summary>Measures the champion.</summary>
    Workload Validation(double[] champion);

    /// <summary>Whether the champion came through its validation. If it did not, the next best takes its place.</summary>
    bool Survived(double[] champion, double[] validation) => true;

    /// <summary>
    /// Where a budget's starts look; null leaves that to restarts in <see cref="Space"/>. Workers draw regions too, so the evaluator of
    /// <see cref="Selection"/> must give the same.
    /// </summary>
    IStartRegions? Regions => null;
}
