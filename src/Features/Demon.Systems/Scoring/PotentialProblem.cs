using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

internal sealed class PotentialProblem : IProblem
{
    // The final has a few genomes only, so it can afford many more trajectories.
    private const int FinalLevels = 3;

    private readonly PotentialExperiment experiment;
    private readonly Dictionary<(TimeGrid Grid, long Size), Workload> scoring = [];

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

    public Workload Scoring(int level) => ScoringOn(experiment.Grid, SizeAt(level));

    public Workload Selection(int level) => ScoringOn(experiment.Grid, SizeOfSelection(level));

    /// <summary>It runs at the step of the validation, so that the champion is no worse there than the start.</summary>
    /// <remarks>With requirements it is half as large, since the validation judges them by its own errors.</remarks>
    public Workload Final(int level)
    {
        long least = experiment.Task.Requirements.Count > 0 ? experiment.Task.Kind.SizeOfMeasurement(experiment) / 2 : 0;
        return ScoringOn(experiment.FineGrid, Math.Max(least, SizeOfSelection(level)));
    }

    public Workload Validation(double[] champion) => new PotentialMeasurement(experiment).Workload;

    public bool Survived(double[] champion, double[] validation) => PotentialMeasurement.IsStable(validation);

    public IStartRegions Regions => new ControlRegions();

    private long SizeAt(int level) => level >= 0 ? amount << level : amount >> -level;

    /// <summary>A soft failure sharpens with the size, so finalists meet the sharpest.</summary>
    private long SizeOfSelection(int level) => SizeAt((experiment.System.SeeksSuccess ? MaxLevel : level) + FinalLevels);

    private Workload ScoringOn(TimeGrid grid, long size)
    {
        if (scoring.TryGetValue((grid, size), out Workload? known)) return known;
        return scoring[(grid, size)] = (experiment.Task.Kind.JobOfSearch(experiment, size) with { Grid = grid }).ToWorkload();
    }
}
