using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Cluster.Storage;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
using Demon.Reports;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;

namespace Demon.Cli.Commands;

internal sealed class AnalyzeCommand : DemonCommand
{
    private readonly Option<string> output = SharedOptions.Out("The folder for the report, the figures and their data.");

    private readonly Option<string> cutoff = new("--cutoff")
    {
        Description = "A cutoff Delta, in 1/omega0, for the paper's law of work; it is shown beside the fitted one.",
        HelpName = "DELTA",
    };

    public AnalyzeCommand()
        : base(
            "analyze", "Explains a protocol: figures, their data, and a report.",
            "demon analyze runs/first --out runs/first-analysis",
            "demon analyze linear --cutoff 0.1 --out runs/linear-analysis --json")
    {
        Add(SharedOptions.Source);
        Add(output);
        Add(cutoff);
        AnalysisOptions.AddSampling(this);
        Add(SharedOptions.Set);
        Add(SharedOptions.Json);
        ComputeOptions.AddLocal(this);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        string source = session.Arguments.GetRequiredValue(SharedOptions.Source), folder = session.Arguments.GetRequiredValue(output);
        var request = new AnalysisRequest(AnalysisOptions.ReadSampling(session.Arguments), ReadCutoff(session.Arguments));
        OutputFolder.RequireFree(folder);
        Experiment experiment = await session.LoadSourceAsync();
        RunContext context = await session.StartComputingAsync(experiment);
        using FolderLock held = OutputFolder.Claim(folder);
        Result result = await Measuring.MeasureAsync(experiment, context);
        await session.StopComputingAsync();

        session.Log.Information("Analysing the trajectories");
        ScenarioReport report = ScenarioReport.For(experiment.Scenario);
        IAnalysis analysis = report.Analyse(experiment, result, request, AnalysisOptions.Threads(session));
        session.Warn([.. analysis.Warnings, .. analysis.Notes]);
        Section? training = RunReport.Training(new RunFolder(source), experiment, session.Log);
        Publication.WriteAll(analysis.Page(RunReport.NameOf(source), training), folder, session.Log);

        result = result with { Events = result.Events + analysis.Events, Seconds = session.Seconds, Warnings = analysis.Warnings };
        AtomicFile.WriteText(Path.Combine(folder, OutputFolder.AnalysisName), Json.Format(Json.Merge(result, analysis.Fields)));
        await session.PrintAsync(
            Json.Merge(result, analysis.Fields, new { Folder = folder }),
            ResultText.Of(result, [.. analysis.Lines, ("report", Path.Combine(folder, Publication.ReportName))]));
        return ExitCode.Done;
    }

    private double? ReadCutoff(ParseResult arguments) => arguments.GetValue(cutoff) is not { } text ? null
        : NumberText.Parse(text) is { } delta and >= 1e-9 and <= 1e9 ? delta
        : throw new BadInputException(
            $"{cutoff.Name} needs a time in 1/omega0 from 1e-9 to 1e9, such as 0.1, not \"{Spelling.Excerpt(text)}\".");
}
