using Demon.Cluster.Storage;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;
using Demon.Reports.Pages;
using Demon.Reports.Reproducing;

namespace Demon.Reports.Watching;

/// <summary>What <c>demon status</c> and <c>demon watch</c> both ask of the folder of a run, a sweep or a reproduction.</summary>
internal static class FolderStatus
{
    /// <summary>A running command writes every second. The rest allows for a shared disk's caches and another machine's clock.</summary>
    public static readonly TimeSpan StaleAfter = TimeSpan.FromMinutes(2);

    public static void RequireUsed(string folder)
    {
        if (File.Exists(folder)) throw new BadInputException($"{folder} is a file. Name the folder that was given to --out.");
        if (!Directory.Exists(folder)) throw new BadInputException($"There is no folder {folder}.");
        bool used = HoldsAny(folder, FolderLock.FileName, Status.FileName, SweepFolder.GridName, Reproduction.PlanName);
        if (!used && !new RunFolder(folder).HoldsRun)
            throw new BadInputException($"No command has run in {folder}. Name the folder that was given to --out.");
    }

    /// <summary>For a folder that no process uses. A sweep or a reproduction ends with its table or its report.</summary>
    public static bool IsFinished(string folder, ProgressState? progress)
    {
        if (HoldsAny(folder, RunFolder.ResultName)) return true;
        if (HoldsAny(folder, RunFolder.ExperimentName)) return false;
        return progress?.RunsDone == progress?.Runs && HoldsAny(folder, SweepFolder.TableName, Publication.ReportName);
    }

    private static bool HoldsAny(string folder, params string[] names) => names.Any(name => File.Exists(Path.Combine(folder, name)));
}
