using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Cluster.Storage;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Text;
using Demon.Reports;
using Demon.Reports.Pages;

namespace Demon.Cli.Commands;

internal sealed class AnalyzeCommand : DemonCommand
{
    private const string NumbersName = "analysis.json";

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
        Experiment experiment = session.LoadSource();
        var depth = new Depth(experiment.Events, AnalysisOptions.ReadSampling(session.Arguments), ReadCutoff(session.Arguments));
        OutputFolder.RequireFree(folder);
        RunContext context = await session.StartComputingAsync();
        using FolderLock held = OutputFolder.Claim(folder);
        Result result = await Run.MeasureAsync(experiment, context);
        await session.StopComputingAsync();

        session.Log.Information("Analysing the trajectories");
        var report = new ProtocolReport(experiment, result, depth, AnalysisOptions.Threads(session));
        var fields = new AnalysisFields(report, depth.Cutoff);
        session.Warn(report.Warnings);
        if (depth.Cutoff is not null && fields.Cutoff is null)
            session.Warn(["--cutoff has no effect: the paper's law is for damping by the velocity alone."]);
        Section? training = RunReport.Training(new RunFolder(source), experiment, session.Log);
        Publication.WriteAll(report.Page(RunReport.NameOf(source), training), folder, session.Log);

        result = result with { Events = result.Events + report.Events, Seconds = session.Seconds, Warnings = report.Warnings };
        AtomicFile.WriteText(Path.Combine(folder, NumbersName), Json.Format(Json.Merge(result, fields)));
        (string, string)[] gain = fields.Gain is { } alpha
            ? [("gain", $"{NumberText.Rounded(alpha, 4)} (R^2 = {NumberText.Rounded(fields.LinearR2!.Value)})")] : [];
        await session.PrintAsync(
            Json.Merge(result, fields, new { Folder = folder }),
            ResultText.Of(result, [.. gain, ("report", Path.Combine(folder, Publication.ReportName))]));
        return ExitCode.Done;
    }

    private double? ReadCutoff(ParseResult arguments) => arguments.GetValue(cutoff) is not { } text ? null
        : NumberText.Parse(text) is { } delta and >= 1e-9 and <= 1e9 ? delta
        : throw new BadInputException(
            $"{cutoff.Name} needs a time in 1/omega0 from 1e-9 to 1e9, such as 0.1, not \"{Spelling.Excerpt(text)}\".");
}
