using Demon.Evolution;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Reports.Figures;
using Demon.Reports.Pages;

namespace Demon.Reports.Scenarios;

/// <summary>
/// How a <see cref="Experiments.Scenarios.Scenario"/> explains its protocols. It is given only that scenario's experiments. This base
/// class shows the result and the learning curve.
/// </summary>
internal class ScenarioReport(Scenario scenario)
{
    private static IReadOnlyList<ScenarioReport> installed = [];

    public Scenario Scenario => scenario;

    /// <summary>Makes these the program's scenarios, each with its report.</summary>
    public static void Install(IReadOnlyList<ScenarioReport> reports)
    {
        installed = reports;
        ScenarioTable.All = [.. reports.Select(report => report.Scenario)];
    }

    public static ScenarioReport For(Scenario scenario) => installed.Single(report => report.Scenario == scenario);

    /// <param name="experiment">The experiment, with the protocol's parameters.</param>
    /// <param name="result">The protocol's measurement.</param>
    /// <param name="request">What <c>demon analyze</c> asks for; null for the quick report that ends a training.</param>
    /// <param name="parallel">The threads to use, and the interruption.</param>
    public virtual IAnalysis Analyse(Experiment experiment, Result result, AnalysisRequest? request, ParallelOptions parallel) =>
        new ResultAlone(scenario, result);

    /// <summary>The section on how a search went.</summary>
    public virtual Section Training(Experiment experiment, IReadOnlyList<GenerationRecord> history, Result validated) =>
        new LearningCurve().Section(experiment, history, validated.Headline());

    /// <summary>Further sections for the report of a run, from files that only this scenario's runs have.</summary>
    public virtual IEnumerable<Section> OfRun(RunFolder folder, Experiment champion) => [];

    /// <summary>The protocol in one figure for the live page, or null. It should take well under a second, even for a poor one.</summary>
    public virtual Figure? Picture(Experiment experiment, CancellationToken cancellation) => null;

    private sealed class ResultAlone(Scenario scenario, Result result) : IAnalysis
    {
        public long Events => 0;

        public IReadOnlyList<string> Warnings => result.Warnings;

        public IEnumerable<string> Notes => [];

        public object Fields => new { };

        public IEnumerable<(string Name, string Value)> Lines => [];

        public Page Page(string name, Section? training)
        {
            var table = new Table(["Quantity", "Value"], [.. result.Lines().Select(line => new[] { line.Name, line.Value })]);
            var summary = new Section("Result") { Warnings = Warnings, Tables = [table] };
            return new Page(name, $"The result for {scenario.Description}.", training is null ? [summary] : [summary, training]);
        }
    }
}
