using Demon.Evolution;
using Demon.Physics;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Keys;
using Demon.Systems.Model;
using Demon.Systems.Scoring;
using static Demon.Systems.PotentialWarnings;

namespace Demon.Systems.Kinds;

/// <summary>The protocol runs for ever, for the most power.</summary>
internal sealed record SteadyKind() : TaskKind("steady", new Goal("power", "kT/t_r", MoreIsBetter: true))
{
    public override Key[] IdleKeys => [.. TaskKeys.TimedKeys, .. SimulationSettings.TimedKeys];

    public override StateRow[] Integrals => [StateRow.SquaredPosition, StateRow.SquaredVelocity];

    /// <summary>A measurement discards the intervals of ten relaxations.</summary>
    public static long BurnInOf(PotentialExperiment experiment) =>
        experiment.Simulation.BurnIn ?? (long)Math.Min(1e6, Math.Ceiling(10 * IntervalsToRelax(experiment.Task)));

    public override double StepOf(PotentialTask task) => task.Apparatus.Interval * task.RelaxationTime;

    public override SearchSpace Adapt(SearchSpace space, PotentialExperiment experiment) => space with { Fallbacks = [space.SafeStart!] };

    public override (long First, long Most) EffortOfSearch(PotentialExperiment experiment)
    {
        long first = experiment.Simulation.SearchEvents ?? Ensemble.Lanes * Math.Max(512, IntervalsOfScore(experiment.Task));
        return (first, experiment.Simulation.MaxEvents ?? 4 * first);
    }

    public override PotentialJob JobOfSearch(PotentialExperiment experiment, long size) => new(
        experiment.Task, experiment.Shape, experiment.Grid,
        SamplingPlan.Steady(experiment.Simulation.BurnIn ?? IntervalsOfScore(experiment.Task), size));

    /// <summary>In a steady state an opposite noise gives the same mean squares, so pairs would gain nothing.</summary>
    public override Sampler SamplerOfSearch(ulong key, Dynamics dynamics, TimeGrid grid) => new(key, dynamics.Bits);

    public override void Score(PotentialJob job, TrajectoryBatch batch, ScoreSums[] scores)
    {
        var run = SteadyRun.Simulate(batch, job.Plan.BurnIn, job.Plan.Intervals);
        for (int i = 0; i < scores.Length; i++)
        {
            for (int lane = 0; lane < Ensemble.Lanes; lane++)
            {
                double work = run.Rate(StateRow.Work, i, lane);
                double power = HasHeat(job.Task) ? 1 - run.Mean(StateRow.SquaredVelocity, i, lane) : -work;
                if (run.HasEscaped(i, lane)) power = double.NaN;
                scores[i].Add(lane, weight: 1, power, power, work, run.Rate(StateRow.StepError, i, lane));
            }
        }
    }

    /// <summary>All trajectories together last 100,000 relaxations, within limits.</summary>
    public override SamplingPlan PlanOfMeasurement(PotentialExperiment experiment) => SamplingPlan.Steady(
        BurnInOf(experiment), experiment.Simulation.Events ?? (long)Math.Clamp(100_000 * IntervalsToRelax(experiment.Task), 3e6, 3e8));

    public override void Measure(PotentialJob job, TrajectoryBatch batch, Sample sample)
    {
        var run = SteadyRun.Simulate(batch, job.Plan.BurnIn, job.Plan.Intervals);
        for (int lane = 0; lane < Ensemble.Lanes; lane++)
        {
            if (!sample.Count(run.HasEscaped(0, lane))) continue;
            sample.Add(Observable.Work, run.Rate(StateRow.Work, 0, lane));
            sample.Add(Observable.SquaredPosition, run.Mean(StateRow.SquaredPosition, 0, lane));
            sample.Add(Observable.SquaredVelocity, run.Mean(StateRow.SquaredVelocity, 0, lane));
            sample.Add(Observable.Drift, run.Drift(lane));
        }
    }

    public override PotentialResult Result(PotentialExperiment experiment, PotentialResult result, Sample sample)
    {
        SiScale scale = experiment.Scale;
        Estimate extracted = sample.Mean(Observable.Work).Times(-1);
        Estimate? temperature = HasHeat(experiment.Task) ? sample.Mean(Observable.SquaredVelocity) : null;
        Estimate power = temperature is { } kinetic ? kinetic with { Value = 1 - kinetic.Value } : extracted;
        Estimate spread = sample.Mean(Observable.SquaredPosition);
        double rms = Math.Sqrt(spread.Value);
        double? watts = scale.ThermalEnergy / scale.RelaxationTime(experiment.Task.RelaxationTime);
        return result with
        {
            Power = power.Value,
            PowerError = power.Error,
            WorkPower = extracted.Value,
            WorkPowerError = extracted.Error,
            EffectiveTemperature = temperature?.Value,
            EffectiveTemperatureError = temperature?.Error,
            XRms = rms,
            XRmsError = spread.Error / (2 * rms),
            VRms = temperature is { } squared ? Math.Sqrt(squared.Value) : null,
            PowerWatts = power.Value * watts,
            PowerErrorWatts = power.Error * watts,
            EffectiveTemperatureKelvin = temperature?.Value * scale.Temperature,
            XRmsMetres = rms * scale.Sigma,
        };
    }

    public override string?[] Warnings(PotentialExperiment experiment, Sample fine, Sample coarse) =>
    [
        Disagreement(experiment, "the rate of work", Observable.Work, fine, coarse, share: 0.02, least: 0.005),
        Disagreement(experiment, "the mean of x^2", Observable.SquaredPosition, fine, coarse, share: 0.02, least: 0),
        Drift(fine) ?? (HasHeat(experiment.Task) ? Imbalance(fine) : null),
    ];

    /// <summary>With a velocity, the bath gives the heat 1 − ⟨v²⟩. That equals the power, and has far less noise than the work.</summary>
    private static bool HasHeat(PotentialTask task) => task.Layout.Velocities.Count > 0;

    private static double IntervalsToRelax(PotentialTask task) =>
        Math.Max(1, task.Integrator.ForgettingTime(task.Apparatus.Quality) / task.Step);

    /// <summary>A score burns in for three relaxations, and at first measures for as long.</summary>
    private static long IntervalsOfScore(PotentialTask task) => (long)Math.Min(20_000, Math.Ceiling(3 * IntervalsToRelax(task)));

    /// <summary>In a steady state, the heat that the bath gives is the work that the controls take.</summary>
    private static string? Imbalance(Sample sample)
    {
        Estimate work = sample.Mean(Observable.Work).Times(-1);
        Estimate temperature = sample.Mean(Observable.SquaredVelocity);
        double heat = 1 - temperature.Value;
        double tolerated = Math.Max((Headline.Significant + 1) * (work.Error + temperature.Error), 0.01 * Math.Max(1, Math.Abs(heat)));
        if (Math.Abs(work.Value - heat) <= tolerated) return null;
        return $"The power is {NumberText.Rounded(heat, 4)} by the heat, but {Text(work)} by the work, and in a steady state they are " +
            "equal. Raise simulation.burn_in, or else simulation.substeps.";
    }

    private static string? Drift(Sample sample)
    {
        Estimate drift = sample.Mean(Observable.Drift);
        double tolerated = Math.Max((Headline.Significant + 1) * drift.Error, 0.01 * sample.Mean(Observable.SquaredPosition).Value);
        if (Math.Abs(drift.Value) <= tolerated) return null;
        return $"The trajectories have not settled: the mean of x^2 changes by {Text(drift)} from their first half to their second. " +
            "Raise simulation.burn_in. If that does not help, the protocol has no steady state.";
    }
}
