using Demon.Cluster.Calls;
using Demon.Cluster.Storage;

namespace Demon.Experiments.Runs;

/// <summary>Takes a folder for a new run, sweep or reproduction, without ever overwriting one.</summary>
internal static class OutputFolder
{
    public const string ReportName = "report.html";
    public const string ReproductionName = "reproduction.json";
    public const string CalibrationName = "calibration.json";
    public const string AnalysisName = "analysis.json";

    /// <summary>What such a folder holds. The file that makes it resumable is always written first.</summary>
    public static readonly string[] Plans = [RunFolder.ExperimentName, Sweeps.SweepFolder.GridName, ReproductionName];

    private static readonly string[] Results =
    [
        RunFolder.ProtocolName, RunFolder.HistoryName, RunFolder.ResultName, RunFolder.CheckpointsName,
        Sweeps.SweepFolder.TableName, ReportName, EvaluationFile.Name,
    ];

    public static bool HoldsReproduction(string folder) => File.Exists(Path.Combine(folder, ReproductionName));

    /// <summary>Refuses a folder that cannot be claimed, and leaves it untouched.</summary>
    public static void RequireFree(string folder)
    {
        if (string.IsNullOrWhiteSpace(folder)) throw new BadInputException("The output folder has an empty name.");
        if (File.Exists(folder)) throw new BadInputException($"{folder} is a file. Name a folder for the output.");
        if (FolderLock.IsHeld(folder))
            throw new BadInputException($"Another process is using {folder}. Wait for it, or choose another folder.");
        RequireNoResults(folder);
    }

    /// <summary>Creates the folder if need be, and locks it.</summary>
    public static FolderLock Claim(string folder)
    {
        RequireFree(folder);
        var held = FolderLock.Acquire(folder);
        try
        {
            // Another process may have come and gone since the first look.
            RequireNoResults(folder);
            return held;
        }
        catch (BadInputException)
        {
            held.Dispose();
            throw;
        }
    }

    private static void RequireNoResults(string folder)
    {
        if (Plans.Concat(Results).FirstOrDefault(name => Path.Exists(Path.Combine(folder, name))) is not { } found) return;
        bool resumable = found == RunFolder.ExperimentName ? new RunFolder(folder).HoldsRun : Plans.Contains(found);
        throw new BadInputException(resumable
            ? $"{folder} already holds a run ({found}), which is never overwritten. " +
                $"Choose another folder, or continue it: demon resume {folder}"
            : $"{folder} already holds {found}, which is never overwritten. Choose another folder.");
    }
}
