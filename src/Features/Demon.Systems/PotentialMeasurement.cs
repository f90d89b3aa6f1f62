using Demon.Evolution.Rounds;
using Demon.Experiments.Units;
using Demon.Physics;
using Demon.Systems.Kernel;
using Demon.Systems.Keys;
using Demon.Systems.Model;
using Demon.Systems.Scoring;

namespace Demon.Systems;

/// <summary>
/// The measurement of one protocol, on a fine grid and again on that of the search: work to hand out, and an answer to read.
/// </summary>
internal sealed class PotentialMeasurement
{
    // A steady measurement burns in for so many relaxation times, and all its trajectories together then last so many.
    private const double BurnInTimes = 10;
    private const double MeasuredTimes = 100_000;
    private const double MostBurnIn = 1e6;

    private readonly PotentialExperiment experiment;
    private readonly PotentialTask task;
    private readonly TimeGrid fineGrid;
    private readonly SamplingPlan plan;

    public PotentialMeasurement(PotentialExperiment experiment)
    {
        this.experiment = experiment;
        task = experiment.Task;
        SimulationSettings simulation = experiment.Simulation;
        fineGrid = experiment.Grid.Refined(simulation.Refinement);
        plan = task.Timed
            ? SamplingPlan.Timed(task, fineGrid, simulation.Trajectories)
            : SamplingPlan.Steady(BurnInOf(experiment), simulation.Events ?? (long)Math.Clamp(MeasuredTimes * Relaxation(task), 3e6, 3e8));
    }

    public Workload Workload => new PotentialJob(task, experiment.Shape, experiment.Grid, plan)
    {
        Aim = experiment.Aim,
        FineGrid = fineGrid,
        FreeEnergyChange = experiment.Shape.HasFeedback ? null : experiment.Potential.FreeEnergyChange,
    }.ToWorkload();

    /// <summary>Of a steady task, in intervals.</summary>
    public static long BurnInOf(PotentialExperiment experiment) =>
        experiment.Simulation.BurnIn ?? (long)Math.Min(MostBurnIn, Math.Ceiling(BurnInTimes * Relaxation(experiment.Task)));

    /// <summary>Whether no trajectory on the fine grid escaped.</summary>
    public static bool IsStable(double[] answer) => new Sample(answer.AsSpan(0, Sample.Width)).Escaped == 0;

    public PotentialResult Read(double[] answer)
    {
        var fine = new Sample(answer.AsSpan(0, Sample.Width));
        var coarse = new Sample(answer.AsSpan(Sample.Width, Sample.Width));
        var result = new PotentialResult
        {
            Goal = experiment.Goal.Name,
            Stable = IsStable(answer),
            Trajectories = plan.Trajectories,
            Escaped = fine.Escaped / fine.Trajectories,
            TimeStep = task.Step / fineGrid.Substeps,
            Events = 2 * plan.Events,
        };
        if (result.Stable) result = task.Timed ? WithTimed(result, fine) : WithSteady(result, fine);
        return result with { Warnings = PotentialWarnings.Of(experiment, fine, coarse) };
    }

    private static double Relaxation(PotentialTask task) => SamplingPlan.IntervalsToRelax(task);

    private PotentialResult WithTimed(PotentialResult result, Sample sample)
    {
        Estimate work = sample.Mean(Observable.Work);
        Estimate? failure = task.Success is null ? null : sample.Mean(Observable.Failure);
        double? change = experiment.Potential.FreeEnergyChange;

        // The mean of exp(−W) rests on rare trajectories. With more dissipation than this, a sample has too few of them for an error bar.
        bool isGentle = work.Value - change < Math.Log(sample.Trajectories) / 6;
        Estimate? jarzynski = isGentle && !experiment.Shape.HasFeedback ? sample.Mean(Observable.Jarzynski) : null;
        Estimate? objective = experiment.Aim.IsMixed ? sample.Mean(Observable.Objective) : null;
        return result with
        {
            Objective = objective?.Value,
            ObjectiveError = objective?.Error,
            WorkDone = work.Value,
            WorkDoneError = work.Error,
            WorkStd = sample.Deviation(Observable.Work),
            Failure = failure?.Value,

            // Where all trajectories agree, the error is that of one which does not.
            FailureError = failure is { } counted ? Math.Max(counted.Error, 1 / sample.Trajectories) : null,

            // Beyond these digits the quadrature has only rounding to show.
            FreeEnergyChange = change is { } known ? Math.Round(known, 9) : null,
            Jarzynski = jarzynski?.Value,
            JarzynskiError = jarzynski?.Error,
            WorkDoneJoules = work.Value * experiment.Scale.ThermalEnergy,
            WorkDoneErrorJoules = work.Error * experiment.Scale.ThermalEnergy,
        };
    }

    private PotentialResult WithSteady(PotentialResult result, Sample sample)
    {
        SiScale scale = experiment.Scale;
        Estimate extracted = sample.Mean(Observable.Work).Times(-1);
        Estimate? temperature = task.Overdamped ? null : sample.Mean(Observable.SquaredVelocity);
        Estimate power = temperature is { } kinetic ? kinetic with { Value = 1 - kinetic.Value } : extracted;
        Estimate spread = sample.Mean(Observable.SquaredPosition);
        double rms = Math.Sqrt(spread.Value);
        double? watts = scale.ThermalEnergy / scale.RelaxationTime(task.RelaxationTime);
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
}
