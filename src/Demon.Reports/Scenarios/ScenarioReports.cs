using Demon.Experiments.Scenarios;
using Demon.Reports.Explaining;
using Demon.Reports.Potentials;

namespace Demon.Reports.Scenarios;

/// <summary>The report of every scenario.</summary>
internal static class ScenarioReports
{
    private static readonly IScenarioReport[] All =
    [
        new PowerReport(),
        new PotentialReport(),
    ];

    public static IScenarioReport For(Scenario scenario) => All.Single(report => report.Scenario == scenario);
}
