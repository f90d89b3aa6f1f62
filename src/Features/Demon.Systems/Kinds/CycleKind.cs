using Demon.Evolution;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Keys;
using Demon.Systems.Means;
using Demon.Systems.Scoring;

namespace Demon.Systems.Kinds;

/// <summary>A protocol of the duration repeats for ever.</summary>
internal sealed record CycleKind() : SteadyKind("cycle")
{
    private const int LeastCyclesOfScore = 8;

    public override bool HasDuration => true;

    public override Key[] IdleKeys => [TaskKeys.Interval, .. TaskKeys.DeadlineKeys, .. SimulationSettings.TimedKeys];

    public override SearchSpace Adapt(SearchSpace space, PotentialExperiment experiment) =>
        base.Adapt(space, experiment) with { FirstShape = ControlSpace.FirstShapeOf(experiment) };

    public override (long First, long Most) EffortOfSearch(PotentialExperiment experiment)
    {
        long intervals = Math.Max(LeastCyclesOfScore * experiment.Task.Steps, IntervalsOfScore(experiment));
        long first = experiment.Simulation.SearchEvents ?? Ensemble.Lanes * intervals;
        return (first, experiment.Simulation.MaxEvents ?? 64 * first);
    }

    public override IEnumerable<Term?> Reported(TaskFormulas formulas, double? freeEnergyChange) =>
        [.. base.Reported(formulas, freeEnergyChange), formulas.Quantities.Efficiency];

    public override PotentialResult Result(MeasuredProtocol measured, PotentialResult result)
    {
        Estimate work = measured.Fine.Of(measured.Quantities.Work);
        Estimate? heat = measured.Quantities.HeatIn is { } formula ? measured.Fine.Of(formula) : null;
        double? joules = measured.Experiment.Scale.ThermalEnergy;

        // A cycle that takes in no heat is no engine, and a ratio to a heat within its noise would say nothing.
        bool takesHeat = heat is { } known && double.IsFinite(known.Value) && known.Value > Headline.Significant * known.Error;
        Estimate? efficiency = takesHeat ? measured.Fine.Of(measured.Quantities.Efficiency!) : null;
        return base.Result(measured, result) with
        {
            WorkDone = work.Value,
            WorkDoneError = work.Error,
            WorkDoneJoules = work.Value * joules,
            WorkDoneErrorJoules = work.Error * joules,
            HeatIn = takesHeat ? heat?.Value : null,
            HeatInError = takesHeat ? heat?.Error : null,
            Efficiency = efficiency?.Value,
            EfficiencyError = efficiency?.Error,
        };
    }
}
