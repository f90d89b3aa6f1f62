using Demon.Evolution.Rounds;
using Demon.Experiments.Kinds;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Power;

/// <summary>The paper's problem: the most steady power from moving a harmonic trap.</summary>
internal sealed class PowerScenario : Scenario
{
    public static PowerScenario Instance { get; } = new();

    public override string Name => "power";

    public override string Description => "steady power in a harmonic trap";

    public override IReadOnlyList<Key> Keys { get; } =
    [
        GeneralKeys.Format, .. ApparatusKeys.All, .. ScaleKeys.Group.Keys, .. ProtocolKeys.All, .. PowerKeys.All, .. SearchKeys.Group.Keys,
        .. Potentials.TaskKeys.Switches,
    ];

    public override IReadOnlyList<Round> Probes => [PowerEvaluator.Probe];

    public override Result BlankResult => new PowerResult();

    public override bool Takes(RawSettings settings) => true;

    public override PowerExperiment Read(RawSettings given, RawSettings overrides)
    {
        List<string> notes = [];
        RawSettings settings = ProtocolSection.WithoutLeftovers(given, overrides, notes).With(overrides);
        SiScale scale = ScaleKeys.Read(settings);
        Apparatus apparatus = ApparatusKeys.Read(settings, scale, notes);
        (ProtocolShape shape, double[]? parameters) = ProtocolSection.Read(new ProtocolSource(settings, apparatus, scale, notes));
        return new PowerExperiment(apparatus, shape)
        {
            Scale = scale,
            Parameters = parameters,
            TablePath = settings[TableKind.Table]?.FilePath(),
            Events = PowerKeys.Events.In(settings),
            BurnIn = PowerKeys.BurnIn.In(settings),
            Search = SearchKeys.Read(settings, shape.ParameterCount, NetworkKind.Hidden, TableKind.Table, TableKind.Axes),
            Scoring = PowerKeys.ReadScoring(settings, scale),
            Notes = notes,
        };
    }

    public override PowerResult ReadResult(string path) => Json.ReadStored<PowerResult>(path);

    public override IEvaluator BuildEvaluator(string job) => new PowerEvaluator(PowerJob.Parse(job));
}
