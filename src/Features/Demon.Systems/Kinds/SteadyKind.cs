using Demon.Evolution;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Keys;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;
using Demon.Systems.Scoring;
using static Demon.Systems.PotentialWarnings;

namespace Demon.Systems.Kinds;

/// <summary>The protocol runs for ever.</summary>
internal record SteadyKind(string Name) : TaskKind(Name, StatedGoal.MostPower)
{
    public override Key[] IdleKeys => [TaskKeys.Duration, TaskKeys.Steps, .. TaskKeys.DeadlineKeys, .. SimulationSettings.TimedKeys];

    /// <summary>A measurement discards the intervals of ten relaxations.</summary>
    public static long BurnInOf(PotentialExperiment experiment) =>
        experiment.Simulation.BurnIn ?? (long)Math.Min(1e6, Math.Ceiling(10 * IntervalsToRelax(experiment)));

    public override SearchSpace Adapt(SearchSpace space, PotentialExperiment experiment) => space with { Fallbacks = [space.SafeStart!] };

    /// <summary>A power by the heat has so little noise that its score need not grow far.</summary>
    public override (long First, long Most) EffortOfSearch(PotentialExperiment experiment)
    {
        long first = experiment.Simulation.SearchEvents ?? Ensemble.Lanes * Math.Max(512, IntervalsOfScore(experiment));
        return (first, experiment.Simulation.MaxEvents ?? (IsPlainPower(experiment.Task) ? 4 : 16) * first);
    }

    /// <summary>All trajectories together last so many relaxations, within limits.</summary>
    public override long SizeOfMeasurement(PotentialExperiment experiment) =>
        experiment.Simulation.Events
            ?? (long)Math.Clamp((IsPlainPower(experiment.Task) ? 1e5 : 1e6) * IntervalsToRelax(experiment), 3e6, 3e8);

    public override PotentialJob JobOfSearch(PotentialExperiment experiment, long size) => new(
        experiment.Task, experiment.Shape, experiment.Grid,
        SamplingPlan.Steady(experiment.Task, experiment.Simulation.BurnIn ?? IntervalsOfScore(experiment), size));

    public override SamplingPlan PlanOfMeasurement(PotentialExperiment experiment) =>
        SamplingPlan.Steady(experiment.Task, BurnInOf(experiment), SizeOfMeasurement(experiment));

    /// <summary>In a steady state an opposite noise gives the same mean squares, so pairs would gain nothing.</summary>
    public override Sampler SamplerOfSearch(ulong key, Dynamics dynamics, PotentialJob job, TimeGrid grid) => new(key, dynamics.Bits);

    public override void Run(TrajectoryBatch batch, SamplingPlan plan, Span<double> values) =>
        new SteadyRun(batch).Simulate(plan.BurnIn, plan.Intervals, values);

    public override IEnumerable<Term?> Reported(TaskFormulas formulas, double? freeEnergyChange) =>
    [
        formulas.Quantities.Power, Farthest(formulas.Quantities),
        .. Watched(formulas, SquaredPosition(formulas))
            .SelectMany(watched => new[] { watched.Mean, formulas.Quantities.Trend(watched.Mean) }),
    ];

    public override PotentialResult Result(MeasuredProtocol measured, PotentialResult result)
    {
        (PotentialExperiment experiment, Quantities quantities, Sample sample) = (measured.Experiment, measured.Quantities, measured.Fine);
        SiScale scale = experiment.Scale;
        Estimate extracted = sample.Of(quantities.WorkPower);
        Estimate power = sample.Of(quantities.Power);
        Estimate? temperature = quantities.SquaredVelocity is { } squared ? sample.Of(squared) : null;
        Estimate? spread = SquaredPosition(measured) is { } position ? sample.Of(position) : null;
        double? rms = spread is { } known ? Math.Sqrt(known.Value) : null;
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
            XRmsError = rms == 0 ? 0 : spread?.Error / (2 * rms),
            VRms = temperature is { } kinetic ? Math.Sqrt(kinetic.Value) : null,
            PowerWatts = power.Value * watts,
            PowerErrorWatts = power.Error * watts,
            EffectiveTemperatureKelvin = temperature?.Value * scale.Temperature,
            XRmsMetres = rms * scale.Sigma,
        };
    }

    public override IEnumerable<string?> Warnings(MeasuredProtocol measured) =>
    [
        measured.Disagreement("the rate of work", -measured.Quantities.WorkPower, share: 0.02, least: 0.005),
        SquaredPosition(measured) is { } position ? measured.Disagreement("the mean of x^2", position, share: 0.02) : null,
        FirstDrift(measured) ?? Imbalance(measured),
        WornOut(measured),
    ];

    /// <summary>A score burns in for three relaxations, and at first measures for as long.</summary>
    protected static long IntervalsOfScore(PotentialExperiment experiment) =>
        (long)Math.Min(20_000, Math.Ceiling(3 * IntervalsToRelax(experiment)));

    private static bool IsPlainPower(PotentialTask task) =>
        task is { IsPlain: true, StatedGoal: null, Requirements: [], Kind.HasDuration: false };

    private static double IntervalsToRelax(PotentialExperiment experiment) =>
        Math.Max(1, experiment.System.RelaxationTime / experiment.Task.Step);

    /// <summary>It is null unless there is an x that stays in one place.</summary>
    private static Term? SquaredPosition(TaskFormulas formulas)
    {
        Equation first = formulas.Quantities.Equations.All[0];
        bool stays = !formulas.Drifts && first.Coordinate is { Name: SystemCoordinate.X, Period: null, IsSwitch: false };
        return stays ? formulas.Quantities.Average(first.Position * first.Position) : null;
    }

    /// <summary>A trap without limits that follows the particle may wander with it for ever, in a state that is steady otherwise.</summary>
    private static Term? SquaredPosition(MeasuredProtocol measured)
    {
        if (SquaredPosition(measured.Formulas) is not { } position) return null;
        ControlShape shape = measured.Experiment.Shape;
        bool mayFollow = shape.Moved.Length > 0 || shape is { Free: not null, HasFeedback: true };
        bool mayWander = mayFollow && UsualInputs.TiesOf(measured.Experiment.Task).ContainsKey(SystemCoordinate.X);
        return mayWander && Drift(measured, "x^2", position) is not null ? null : position;
    }

    private static Term Farthest(Quantities quantities) =>
        quantities.Final(
            quantities.Equations.All.Select(equation => Algebra.Apply(Operation.Abs, equation.Position)).Aggregate(Algebra.Max));

    /// <summary>These means must be the same in both halves of the trajectories.</summary>
    private static IEnumerable<(string Text, Term Mean)> Watched(TaskFormulas formulas, Term? squaredPosition)
    {
        if (squaredPosition is not null) yield return ("the mean of x^2", squaredPosition);
        foreach ((string text, Term mean) in formulas.All.SelectMany(formulas.PartsOf).Distinct())
        {
            if (mean.Operation == Operation.State) yield return (text, mean);
        }
    }

    /// <summary>In a steady state, the heat that the bath gives is the work that the controls take.</summary>
    private static string? Imbalance(MeasuredProtocol measured)
    {
        Estimate work = measured.Fine.Of(measured.Quantities.WorkPower);
        Estimate heat = measured.Fine.Of(measured.Quantities.Power);
        double tolerated = Math.Max((Headline.Significant + 1) * (work.Error + heat.Error), 0.01 * Math.Max(1, Math.Abs(heat.Value)));
        if (Math.Abs(work.Value - heat.Value) <= tolerated) return null;
        return $"The power is {NumberText.Rounded(heat.Value, 4)} by the heat, but {Text(work)} by the work, and in a steady state they " +
            "are equal. Raise simulation.burn_in, or else simulation.substeps.";
    }

    private static string? FirstDrift(MeasuredProtocol measured) => Watched(measured.Formulas, SquaredPosition(measured))
        .Select(watched => Drift(measured, watched.Text, watched.Mean))
        .FirstOrDefault(text => text is not null);

    private static string? Drift(MeasuredProtocol measured, string text, Term mean)
    {
        Estimate drift = measured.Fine.Of(measured.Quantities.Trend(mean));
        double tolerated = Math.Max((Headline.Significant + 1) * drift.Error, 0.01 * Math.Abs(measured.Fine.Of(mean).Value));
        if (!(Math.Abs(drift.Value) > tolerated)) return null;
        return $"The trajectories have not settled: {text} changes by {Text(drift)} from their first half to their second. " +
            "Raise simulation.burn_in. If that does not help, the protocol has no steady state.";
    }

    /// <summary>Trajectories are short, so that a system which drifts stays where single precision resolves its steps.</summary>
    private static string? WornOut(MeasuredProtocol measured)
    {
        const double Resolution = 1.2e-7;
        double distance = measured.Fine.Of(Farthest(measured.Quantities)).Value;
        if (distance * Resolution < 0.1 * measured.Experiment.Task.Step / measured.Experiment.FineGrid.Substeps || distance < 1000)
            return null;
        return $"The system goes as far as {NumberText.Rounded(distance, 3)} from the origin, where single precision rounds its steps " +
            "coarsely. Lower simulation.burn_in, or give a coordinate that repeats its period.";
    }
}
