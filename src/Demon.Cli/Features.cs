using Demon.Evolution.Rounds;
using Demon.Experiments.Scenarios;
using Demon.Programs.Running;
using Demon.Reports.Scenarios;

namespace Demon.Cli;

/// <summary>The one place that names the scenarios.</summary>
internal static class Features
{
    public static void Install() => ScenarioReport.Install(
    [
        new Trap.Report.PowerReport(),
        new Systems.Report.PotentialReport(),
        new Programs.Report.ProgramReport(),
    ]);

    /// <summary>What a worker runs. It is declared here so that a build's fingerprint covers this program and all that it uses.</summary>
    public static IEvaluator BuildEvaluator(string objective) => ScenarioTable.BuildEvaluator(objective);

    /// <summary>The same for a process that may have a program of its own.</summary>
    public static Func<string, IEvaluator> Evaluators(LocalProgram? program) =>
        objective => program?.EvaluatorOf(objective) ?? BuildEvaluator(objective);
}
