using Demon.Evolution;
using Demon.Physics.Formulas;
using Demon.Systems.Kernel;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Scoring;

namespace Demon.Systems.Kinds;

/// <summary>A value of task.kind plans, runs and judges its trajectories.</summary>
internal abstract record TaskKind(string Name, StatedGoal UsualGoal)
{
    public static TaskKind Steady { get; } = new SteadyKind("steady");

    public static TaskKind Timed { get; } = new TimedKind();

    public static TaskKind Cycle { get; } = new CycleKind();

    public static TaskKind[] All => [Steady, Timed, Cycle];

    /// <summary>With a duration, a protocol has counted steps and may read the time.</summary>
    public virtual bool HasDuration => false;

    /// <summary>With a deadline, the trajectories end after the duration, and the controls have end values.</summary>
    public virtual bool HasDeadline => false;

    public abstract Key[] IdleKeys { get; }

    public abstract SearchSpace Adapt(SearchSpace space, PotentialExperiment experiment);

    /// <summary>Gives the size of a genome's first score, and the most to which noise may make it grow.</summary>
    public abstract (long First, long Most) EffortOfSearch(PotentialExperiment experiment);

    /// <summary>A size counts the trajectories of a timed task, and otherwise the events after the burn-in.</summary>
    public abstract long SizeOfMeasurement(PotentialExperiment experiment);

    public abstract PotentialJob JobOfSearch(PotentialExperiment experiment, long size);

    public abstract SamplingPlan PlanOfMeasurement(PotentialExperiment experiment);

    public abstract Sampler SamplerOfSearch(ulong key, Dynamics dynamics, PotentialJob job, TimeGrid grid);

    /// <summary>Runs 64 trajectories of each protocol. Their values are a row for each column of each protocol in turn.</summary>
    public abstract void Run(TrajectoryBatch batch, SamplingPlan plan, Span<double> values);

    /// <summary>
    /// Lists the formulas that its results and warnings need. The change in free energy is given if there is no feedback.
    /// </summary>
    public abstract IEnumerable<Term?> Reported(TaskFormulas formulas, double? freeEnergyChange);

    public abstract PotentialResult Result(MeasuredProtocol measured, PotentialResult result);

    /// <summary>Checks a measurement in which nothing escaped. A check that passes gives null.</summary>
    public abstract IEnumerable<string?> Warnings(MeasuredProtocol measured);
}
