using Demon.Cluster;
using Demon.Evolution.Rounds;
using Demon.Goals;
using Demon.Programs.Keys;

namespace Demon.Programs;

/// <summary>Another program as the objective.</summary>
internal sealed class ProgramScenario : Scenario
{
    public static ProgramScenario Instance { get; } = new();

    public override string Name => "program";

    public override string Description => "another program";

    public override ScenarioSection Section { get; } =
        new(ProgramKeys.Section, "a [program] section, such as program.command = [\"python3\", \"model.py\"]");

    public override IReadOnlyList<Key> Keys { get; } =
        [GeneralKeys.Format, .. ProgramKeys.All, ParameterKeys.Any, .. GoalKeys.All, ProtocolKeys.Parameters, .. SearchKeys.Group.Keys];

    /// <summary>A program's probe belongs to its experiment: see <see cref="Running.LocalProgram.Probe"/>.</summary>
    public override IReadOnlyList<Round> Probes => [];

    public override Result BlankResult { get; } = new ProgramResult();

    public override Experiment Read(RawSettings given, RawSettings overrides) => ProgramExperiment.Of(given, overrides);

    public override Result ReadResult(string path) => Json.ReadStored<ProgramResult>(path);

    /// <summary>No job can start a program. Only a process that has a <see cref="Running.LocalProgram"/> serves these jobs.</summary>
    public override IEvaluator BuildEvaluator(string job) => throw new ObjectiveException(
        "The run optimises another program, and a command is never taken from the network. Add --program with the experiment's file.");
}
