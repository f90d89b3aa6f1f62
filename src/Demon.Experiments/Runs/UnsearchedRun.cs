using System.Diagnostics;
using Demon.Experiments.Scenarios;

namespace Demon.Experiments.Runs;

/// <summary>The run of an experiment whose best protocol is known. It has the files of any run, and no generations.</summary>
internal static class UnsearchedRun
{
    public static async Task<Result> MeasureAsync(RunFolder folder, Experiment experiment, RunContext context)
    {
        var clock = Stopwatch.StartNew();
        context.Log.Information("The theory gives the best protocol for {Folder:l}, so it is measured without a search", folder.Path);
        FinishedRun.Reopen(folder);
        FileUpdates.Write(folder.ExperimentPath, experiment.ToToml());
        FileUpdates.Write(folder.HistoryPath, HistoryFile.Format([], experiment.Goal));

        Experiment champion = experiment with { Parameters = experiment.DesignedParameters() };
        Result measured = await Measuring.MeasureAsync(champion, context);
        return FinishedRun.Store(folder, champion, measured with
        {
            Seconds = Math.Round(clock.Elapsed.TotalSeconds, 3),
            Generations = 0,
            ExperimentDigest = RunIdentity.OfResult(experiment),
        });
    }
}
