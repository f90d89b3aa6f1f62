using Demon.Evolution.Rounds;
using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Trap.Kinds;
using Demon.Trap.Scoring;

namespace Demon.Trap;

/// <summary>The paper's problem: the most steady power from moving a harmonic trap.</summary>
internal sealed class PowerScenario : Scenario
{
    public static PowerScenario Instance { get; } = new();

    public override string Name => "power";

    public override string Description => "steady power in a harmonic trap";

    public override ScenarioSection? Section => null;

    public override IReadOnlyList<string> Presets =>
        ["velocity", "position", "threshold", "linear", "kalman", "paper-velocity", "paper-position"];

    public override IReadOnlyList<Key> Keys { get; } =
    [
        GeneralKeys.Format, .. ApparatusKeys.All, .. ScaleKeys.Group.Keys, .. ToleranceKeys.All, .. ProtocolSection.All,
        .. PowerKeys.All, .. SearchKeys.Group.Keys,
    ];

    public override IReadOnlyList<Round> Probes => [PowerEvaluator.Probe];

    public override Result BlankResult => new PowerResult();

    /// <summary>A file may also say that the task is steady and the oscillator underdamped, as they always are here.</summary>
    public override bool Accepts(Setting setting) => setting.Key.Name switch
    {
        "task.kind" => setting.Is("steady"),
        "oscillator.dynamics" => setting.Is("underdamped"),
        _ => base.Accepts(setting),
    };

    public override PowerExperiment Read(RawSettings given, RawSettings overrides)
    {
        List<string> notes = [];
        RawSettings settings = ProtocolSection.WithoutLeftovers(given, overrides, notes).With(overrides);
        SiScale scale = ScaleKeys.Read(settings);
        Apparatus apparatus = ApparatusKeys.Read(settings, scale, notes);
        Tolerance? tolerance = ToleranceKeys.Read(settings, scale, apparatus);
        (ProtocolShape shape, double[]? parameters) =
            ProtocolSection.Read(new ProtocolSource(settings, apparatus, scale, notes) { Tolerance = tolerance });
        return new PowerExperiment(apparatus, shape)
        {
            Scale = scale,
            Tolerance = tolerance,
            Parameters = parameters,
            TablePath = settings[TableKind.Table]?.FilePath(),
            Events = PowerKeys.Events.In(settings),
            BurnIn = PowerKeys.BurnIn.In(settings),
            Search = SearchKeys.Read(settings, shape.ParameterCount, NetworkKeys.Hidden, TableKind.Table, TableKind.Axes),
            Scoring = PowerKeys.ReadScoring(settings, scale),
            Notes = notes,
        };
    }

    public override PowerResult ReadResult(string path) => Json.ReadStored<PowerResult>(path);

    public override IEvaluator BuildEvaluator(string job)
    {
        var parsed = PowerJob.Parse(job);
        return parsed.Tolerance is null ? new PowerEvaluator(parsed) : new WorstCaseEvaluator(parsed);
    }
}
