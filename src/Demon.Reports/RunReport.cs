using Demon.Evolution;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sources;
using Demon.Experiments.Sweeps;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;
using Serilog;

namespace Demon.Reports;

/// <summary>The report.html that ends a training. It is made from the run's files, which are safe whatever happens here.</summary>
internal static class RunReport
{
    /// <summary>The last part of a path, which may be "." or end in a separator.</summary>
    public static string NameOf(string path) => Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));

    /// <summary>The experiment of a finished run, with its champion's parameters.</summary>
    public static Experiment Champion(RunFolder folder) =>
        folder.ReadExperiment() with { Parameters = Source.Load(folder.ProtocolPath).Parameters };

    /// <summary>The section on a run's training; null unless the folder holds a readable run that ended in this protocol.</summary>
    public static Section? Training(RunFolder folder, Experiment analysed, ILogger log)
    {
        try
        {
            if (!File.Exists(folder.ResultPath)) return null;
            Experiment champion = Champion(folder);
            List<GenerationRecord> history = folder.ReadHistory();
            if (history.Count == 0 || !champion.Parameters.SequenceEqual(analysed.Parameters)) return null;
            Result result = folder.ReadResult(champion.Scenario)!;
            Section training = ScenarioReport.For(champion.Scenario).Training(champion, BudgetSection.AsOneSearch(history), result);
            return BudgetSection.AddTo(training, history, folder.ReadStarts(), result);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            log.Warning("The report has no learning curve, since the run in {Folder:l} cannot be read: {Reason:l}", folder.Path,
                error.Message);
            return null;
        }
    }

    /// <summary>Writes the report unless it is newer than the result. A failure is a warning.</summary>
    public static void Write(RunFolder folder, ParallelOptions parallel, ILogger log) => WarnOnFailure(folder.Path, log, () =>
    {
        string path = folder.Inside(Publication.ReportName);
        if (File.Exists(path) && File.GetLastWriteTimeUtc(path) > File.GetLastWriteTimeUtc(folder.ResultPath)) return;

        // A report on fewer generations must not outlive a failure to write this one.
        File.Delete(path);
        Experiment experiment = Champion(folder);
        Result result = folder.ReadResult(experiment.Scenario)!;
        IAnalysis? analysis = null;
        Section? training = null;
        Parallel.Invoke(
            parallel,
            () => analysis = ScenarioReport.For(experiment.Scenario).Analyse(experiment, result, request: null, parallel),
            () => training = Training(folder, experiment, log));
        Page page = analysis!.Page(NameOf(folder.Path), training);
        page = page with { Sections = [.. page.Sections, .. ScenarioReport.For(experiment.Scenario).OfRun(folder, experiment)] };
        Publication.WriteReport(page, folder.Path, log, parallel);
    });

    /// <summary>The reports of all the points of a sweep that have finished.</summary>
    public static void WriteEach(SweepFolder folder, IEnumerable<SweepRow> rows, ParallelOptions parallel, ILogger log)
    {
        log.Information("Writing the report of each run");
        var alone = new ParallelOptions { MaxDegreeOfParallelism = 1, CancellationToken = parallel.CancellationToken };
        Parallel.ForEach(rows.Where(row => row.Result is not null), parallel, row => Write(folder.RunOf(row.Point), alone, log));
    }

    /// <summary>Turns any failure of a report, but an interruption, into a warning.</summary>
    public static void WarnOnFailure(string folder, ILogger log, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            log.Warning(
                "The results in {Folder:l} are complete, but their report could not be written: {Reason:l} demon resume tries again.",
                folder, error.GetBaseException().Message);
        }
    }
}
