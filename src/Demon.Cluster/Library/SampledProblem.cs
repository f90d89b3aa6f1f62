using System.Globalization;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>A user's objective and options as the problem of a <see cref="Training"/>.</summary>
internal sealed class SampledProblem : IProblem
{
    private const int FinalistsFactor = 8;

    // The coordinator scores the probe once for its checkpoints, and once for its workers to match.
    private const int Probes = 2;

    private readonly SampledObjective objective;
    private readonly SearchSettings settings;
    private readonly SearchOptions options;

    /// <exception cref="ArgumentException">A setting or an option is out of range.</exception>
    public SampledProblem(SampledObjective objective, SearchSettings settings, SearchOptions options)
    {
        this.objective = objective;
        this.settings = settings = settings.LeftToBudget();
        this.options = options;
        settings.Validate(objective.Dimension);
        options.Validate();
        Space = OptionsSpace.Of(options, objective.Dimension, settings.Mutation);

        bool isSmall = settings.LeavesOutOrdinarySearch && !BudgetCovers(Training.LeastBudget(this, settings));
        this.settings = settings = settings with { IsExpensive = options.Expensive ?? isSmall };
        long leastForTraining = Training.LeastBudget(this, settings);
        if (settings.Budget is not null && !BudgetCovers(leastForTraining))
        {
            long least = leastForTraining + ScoresOutsideTraining;
            string sizes = settings.LeavesOutOrdinarySearch ? "Population" : "Generations, Population";
            throw new ArgumentException(string.Create(
                CultureInfo.InvariantCulture,
                $"A Budget of {settings.Budget:N0} scores is too small for one search, which takes up to {least:N0} with its final and " +
                $"validation. Raise Budget, or lower {sizes}, Samples or ValidationSamples."));
        }
    }

    public SearchSpace Space { get; }

    public int MaxLevel => 0;

    public bool IsNoisy => options.Noisy;

    /// <summary>The fingerprint of the objective's code and data.</summary>
    public Round Probe => ObjectiveProbe.Of(objective.Probing, Space, settings.Mutation, options.TimeLimit.TotalSeconds);

    /// <summary>A user's budget covers every score, and a training's covers neither its validation nor the probes.</summary>
    public long ScoresOutsideTraining => Validation(Space.Start).Cost + Probes * ObjectiveProbe.Points;

    public SearchSettings TrainingSettings => settings with { Budget = settings.Budget - ScoresOutsideTraining };

    public Workload Scoring(int level) => objective.Scoring(Needed(options.Samples));

    public Workload Selection(int level) => objective.Scoring(Needed(FinalistsFactor * options.Samples));

    /// <summary>The validation judges the constraints, so they are corrected on as many samples.</summary>
    public Workload Final(int level) => objective.Constraints.Count == 0
        ? Selection(level)
        : objective.Scoring(Needed(Math.Max(FinalistsFactor * options.Samples, options.ValidationSamples)));

    public Workload Validation(double[] champion) => objective.Validation(Needed(options.ValidationSamples));

    /// <summary>
    /// Whether the budget allows a training that needs so much. The probes count as one score each, so that a budget or a checkpoint
    /// that was planned for such probes stays valid. Their other scores fit into the room that a least budget keeps for finalists.
    /// A budget for expensive scores keeps no such room.
    /// </summary>
    public bool BudgetCovers(long training) =>
        settings.Budget >= training + (settings.IsExpensive ? ScoresOutsideTraining : Validation(Space.Start).Cost + Probes);

    public SearchIdentity Identity(double[] probeScores) => new(Space, settings, options, objective.Constraints, probeScores);

    private int Needed(int samples) => IsNoisy ? samples : 1;
}
