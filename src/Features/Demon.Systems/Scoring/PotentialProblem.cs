using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Keys;
using Demon.Systems.Model;

namespace Demon.Systems.Scoring;

/// <summary>The search for the best controls of a potential.</summary>
internal sealed class PotentialProblem : IProblem
{
    // The final has a few genomes only, so it can afford many more trajectories.
    private const int FinalLevels = 3;

    private const int TrajectoriesForWork = 256;
    private const int TrajectoriesForFailure = 1024;

    // A steady score burns in, and at first measures, for so many relaxation times; but for no more than so many intervals.
    private const double BurnInTimes = 3;
    private const double MeasuredTimes = 3;
    private const double MostIntervals = 20_000;

    private static readonly Softness FirstSoftness = new(Width: 0.3, NearMiss: 0.3);

    private readonly PotentialExperiment experiment;
    private readonly Dictionary<(TimeGrid Grid, int Level), Workload> scoring = [];

    // Trajectories of a timed task, or events of a steady one, for each genome at level 0.
    private readonly long amount;

    public PotentialProblem(PotentialExperiment experiment)
    {
        this.experiment = experiment;
        Space = ControlSpace.Of(experiment);
        SimulationSettings simulation = experiment.Simulation;
        amount = Task.Timed
            ? simulation.SearchTrajectories ?? (experiment.Aim.Failure ? TrajectoriesForFailure : TrajectoriesForWork)
            : simulation.SearchEvents ?? Ensemble.Lanes * Math.Max(512, IntervalsIn(MeasuredTimes));
        int usualGrowth = Task.Timed ? 8 : 4;
        long most = (Task.Timed ? simulation.MaxTrajectories : simulation.MaxEvents) ?? usualGrowth * amount;
        MaxLevel = (int)long.Log2(Math.Max(1, most / amount));
    }

    public SearchSpace Space { get; }

    public int MaxLevel { get; }

    public int MinLevel => -1;

    public bool GuardsValue => experiment.Goal.MoreIsBetter;

    private PotentialTask Task => experiment.Task;

    public Workload Scoring(int level) => ScoringOn(experiment.Grid, level);

    public Workload Selection(int level) => ScoringOn(experiment.Grid, SelectionLevel(level));

    /// <summary>At the step of the validation, so that the champion is no worse there than the start.</summary>
    public Workload Final(int level) => ScoringOn(experiment.Grid.Refined(experiment.Simulation.Refinement), SelectionLevel(level));

    public Workload Validation(double[] champion) => new PotentialMeasurement(experiment).Workload;

    public bool Survived(double[] champion, double[] validation) => PotentialMeasurement.IsStable(validation);

    public StartRegion DrawRegion(ulong key) =>
        new(Space.Start, Space.Scales, ControlSpace.UsualMutation / 2, 2 * ControlSpace.UsualMutation);

    private int SelectionLevel(int level) => (experiment.Aim.Failure ? MaxLevel : level) + FinalLevels;

    private Workload ScoringOn(TimeGrid grid, int level)
    {
        if (scoring.TryGetValue((grid, level), out Workload? known)) return known;
        long size = level >= 0 ? amount << level : amount >> -level;
        SamplingPlan plan = Task.Timed
            ? SamplingPlan.Timed(Task, experiment.Grid, size)
            : SamplingPlan.Steady(experiment.Simulation.BurnIn ?? IntervalsIn(BurnInTimes), size);

        // A score of work has no use for the rest.
        PotentialTask task = experiment.Aim.Failure ? Task : Task with { Success = null };
        var job = new PotentialJob(task, experiment.Shape, grid, plan) { Aim = experiment.Aim, Softness = SoftnessOf(size) };
        return scoring[(grid, level)] = job.ToWorkload();
    }

    /// <summary>
    /// Failures are too rare to count, so a score also counts near misses. The more trajectories it has, and the narrower the well in
    /// which they end, the nearer a miss must be.
    /// </summary>
    private Softness SoftnessOf(long trajectories)
    {
        double sharpening = Math.Sqrt((double)trajectories / TrajectoriesForFailure);
        double wellWidth = 1 / Math.Sqrt(Math.Max(1, Math.Round(experiment.Potential.End?.Stiffness ?? 1)));
        return new Softness(FirstSoftness.Width * wellWidth / sharpening, FirstSoftness.NearMiss / Math.Sqrt(sharpening));
    }

    private long IntervalsIn(double relaxationTimes) =>
        (long)Math.Min(MostIntervals, Math.Ceiling(relaxationTimes * SamplingPlan.IntervalsToRelax(Task)));
}
