using Demon.Evolution;
using Demon.Systems.Kernel;
using Demon.Systems.Model;
using Demon.Systems.Scoring;

namespace Demon.Systems.Kinds;

/// <summary>task.kind and task.minimise choose a kind, which plans, scores, measures and judges its trajectories.</summary>
internal abstract record TaskKind(string Name, Goal Goal)
{
    public static TaskKind Steady { get; } = new SteadyKind();

    public static TaskKind Timed { get; } = new TimedKind(new Goal("work", "kT", MoreIsBetter: false));

    public static TaskKind LeastFailure { get; } = new FailureKind();

    /// <summary>With a deadline, a protocol has counted steps and may read the time, and the controls have end values.</summary>
    public virtual bool HasDeadline => false;

    public abstract Key[] IdleKeys { get; }

    public virtual StateRow[] Integrals => [];

    public static TaskKind Seeking(string goal) => new[] { Timed, LeastFailure }.FirstOrDefault(kind => kind.Goal.Name == goal) ?? Steady;

    public abstract double StepOf(PotentialTask task);

    public virtual double LongestSubstep(PotentialTask task) => double.PositiveInfinity;

    /// <summary>A score falls by this for 1 kT of work.</summary>
    public virtual double CostOfWork(PotentialTask task) => 1;

    /// <summary>Says whether the search minimises the sum of the goal and a price of the work.</summary>
    public virtual bool PricesWork(PotentialTask task) => false;

    public abstract SearchSpace Adapt(SearchSpace space, PotentialExperiment experiment);

    /// <summary>Gives the size of a genome's first score, and the most to which noise may make it grow.</summary>
    public abstract (long First, long Most) EffortOfSearch(PotentialExperiment experiment);

    public virtual int LevelOfSelection(int level, int maxLevel) => level;

    public abstract PotentialJob JobOfSearch(PotentialExperiment experiment, long size);

    public abstract Sampler SamplerOfSearch(ulong key, Dynamics dynamics, TimeGrid grid);

    /// <summary>Runs one segment of the job, and adds to the sums of each protocol in the batch.</summary>
    public abstract void Score(PotentialJob job, TrajectoryBatch batch, ScoreSums[] scores);

    public abstract SamplingPlan PlanOfMeasurement(PotentialExperiment experiment);

    /// <summary>Runs 64 trajectories, and adds those of the batch's first protocol.</summary>
    public abstract void Measure(PotentialJob job, TrajectoryBatch batch, Sample sample);

    public abstract PotentialResult Result(PotentialExperiment experiment, PotentialResult result, Sample sample);

    /// <summary>Checks a measurement in which nothing escaped. A check that passes gives null.</summary>
    public abstract string?[] Warnings(PotentialExperiment experiment, Sample fine, Sample coarse);
}
