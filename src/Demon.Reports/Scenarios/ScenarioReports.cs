using Demon.Experiments.Scenarios;
using Demon.Reports.Explaining;

namespace Demon.Reports.Scenarios;

/// <summary>The report of every scenario.</summary>
internal static class ScenarioReports
{
    private static readonly IScenarioReport[] All =
    [
        new PowerReport(),
    ];

    public static IScenarioReport For(Scenario scenario) => All.Single(report => report.Scenario == scenario);
}
