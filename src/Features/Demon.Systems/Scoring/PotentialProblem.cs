using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

internal sealed class PotentialProblem : IProblem
{
    // The final has a few genomes only, so it can afford many more trajectories.
    private const int FinalLevels = 3;

    private readonly PotentialExperiment experiment;
    private readonly Dictionary<(TimeGrid Grid, int Level), Workload> scoring = [];

    // At level 0 each genome gets so many trajectories of a timed task, or events of a steady one.
    private readonly long amount;

    public PotentialProblem(PotentialExperiment experiment)
    {
        this.experiment = experiment;
        Space = ControlSpace.Of(experiment);
        (amount, long most) = experiment.Task.Kind.EffortOfSearch(experiment);
        MaxLevel = (int)long.Log2(Math.Max(1, most / amount));
    }

    public SearchSpace Space { get; }

    public int MaxLevel { get; }

    public int MinLevel => -1;

    public bool GuardsValue => experiment.Goal.MoreIsBetter;

    public Workload Scoring(int level) => ScoringOn(experiment.Grid, level);

    public Workload Selection(int level) => ScoringOn(experiment.Grid, SelectionLevel(level));

    /// <summary>It runs at the step of the validation, so that the champion is no worse there than the start.</summary>
    public Workload Final(int level) => ScoringOn(experiment.FineGrid, SelectionLevel(level));

    public Workload Validation(double[] champion) => new PotentialMeasurement(experiment).Workload;

    public bool Survived(double[] champion, double[] validation) => PotentialMeasurement.IsStable(validation);

    public IStartRegions Regions => new ControlRegions();

    private int SelectionLevel(int level) => experiment.Task.Kind.LevelOfSelection(level, MaxLevel) + FinalLevels;

    private Workload ScoringOn(TimeGrid grid, int level)
    {
        if (scoring.TryGetValue((grid, level), out Workload? known)) return known;
        long size = level >= 0 ? amount << level : amount >> -level;
        return scoring[(grid, level)] = (experiment.Task.Kind.JobOfSearch(experiment, size) with { Grid = grid }).ToWorkload();
    }
}
