using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Harmonic.Theory.Travel;
using Demon.Physics.Protocols;
using Demon.Trap.Exports;
using Demon.Trap.Kinds;
using Demon.Trap.Scoring;

namespace Demon.Trap;

/// <summary>An experiment of the <see cref="PowerScenario"/>.</summary>
internal sealed record PowerExperiment(Apparatus Apparatus, ProtocolShape Shape) : FeedbackExperiment
{
    public long Events { get; init; } = PowerKeys.DefaultEvents;

    /// <summary>Intervals discarded from each trajectory; null for automatic.</summary>
    public long? BurnIn { get; init; }

    /// <summary>Null if the apparatus is taken to be exactly as stated.</summary>
    public Tolerance? Tolerance { get; init; }

    public PowerSearch Scoring { get; init; } = new();

    public Protocol Protocol => new(Shape, Parameters ?? throw new InvalidOperationException("This experiment has no parameters."));

    public ProtocolKind Kind => ProtocolKindTable.Of(Shape);

    public override Scenario Scenario => PowerScenario.Instance;

    public override Goal Goal => PowerResult.Goal;

    public override int ParameterCount => Shape.ParameterCount;

    /// <summary><see cref="Experiment.Load"/>, for a caller that knows only this scenario.</summary>
    public static new PowerExperiment Load(string fileOrPreset, params IEnumerable<string> overrides) =>
        Experiment.Load(fileOrPreset, overrides) as PowerExperiment
        ?? throw new BadInputException($"This works only for {PowerScenario.Instance.Description}.");

    public new PowerExperiment With(params IEnumerable<string> overrides) => (PowerExperiment)base.With(overrides);

    public override double[]? DesignedParameters() => Kind.DesignedParameters(Shape, Apparatus, Tolerance);

    public override bool NeedsSearch() => Parameters is not null || !Kind.DesignIsOptimal(Shape, Apparatus);

    public override PowerProblem Problem() =>
        new(Apparatus, Shape, Parameters ?? DesignedParameters(), Scoring, Events, BurnIn, Seed) { Tolerance = Tolerance };

    public override IEnumerable<string> WarningsOfStart()
    {
        if (Shape is not NetworkShape || Parameters is null || !Problem().GainsEscape(Parameters)) yield break;
        yield return "The linear gains of the starting protocol would run away by themselves, so the search counted it as diverged, " +
            "even if its network holds it in. To start from it, limit feedback.travel.";
    }

    public override PlannedMeasurement Measurement()
    {
        var measurement = new SteadyMeasurement(Apparatus, Protocol, Events, BurnIn);
        return new PlannedMeasurement(PowerJob.Of(measurement).ToWorkload(), answer => PowerResult.Of(this, measurement.Summarise(answer)));
    }

    public override double? BestPossible() =>
        Math.Min(Ceiling.Of(Apparatus, Shape), TravelCeiling.Of(Apparatus)?.Power ?? double.PositiveInfinity);

    public override IReadOnlyList<ExportFormat> ExportFormats() => PowerExports.Of(this);

    public override ExportReview ReviewOfExport() => Safety.ReviewOf(this);

    public override IEnumerable<DimensionalValue> DimensionalValues() =>
    [
        .. ApparatusKeys.Group.DimensionalValues(Apparatus),
        .. ToleranceKeys.DimensionalValues(Tolerance, Apparatus),
        .. PowerKeys.Scoring.DimensionalValues(Scoring),
    ];

    public override IEnumerable<(Key Key, Func<Setting, bool> IsMeantBy)> DimensionalLists() =>
        [(ApparatusKeys.Modes, setting => ModeKeys.Means(setting, Scale, Apparatus.Modes))];

    public override IEnumerable<string> WarningsOfLists() => ModeKeys.Warnings(Apparatus.Modes, Scale);

    protected override IEnumerable<(Key Key, object? Value)> OwnValues() =>
    [
        .. ApparatusKeys.Group.Write(Apparatus),
        .. ScaleKeys.Group.Write(Scale),
        .. ToleranceKeys.Write(Tolerance),
        .. ProtocolSection.Write(Shape, Parameters, Apparatus),
        .. ApparatusKeys.WriteIntegrator(Apparatus),
        PowerKeys.Events.Holding(Events),
        PowerKeys.BurnIn.Holding(BurnIn),
        .. SearchKeys.Group.Write(Search),
        .. PowerKeys.Scoring.Write(Scoring),
    ];
}
