using Demon.Cluster.Storage;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;
using Serilog;

namespace Demon.Experiments.Runs;

/// <summary>Works out the state of a run, a sweep or a reproduction from its folder, even where the machines' clocks differ.</summary>
/// <param name="path">The folder.</param>
/// <param name="resume">The command that would continue it.</param>
internal sealed class RunMonitor(string path, string resume)
{
    /// <summary>A running command reports every second. The rest allows for a busy machine and a slow disk.</summary>
    private static readonly TimeSpan StaleAfter = TimeSpan.FromMinutes(2);

    private readonly OwnerMonitor owners = new(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), TimeProvider.System);

    private string StatusPath => Path.Combine(path, Status.FileName);

    /// <summary>Refuses any folder but that of a run, a sweep or a reproduction.</summary>
    public static void RequireTraining(string folder)
    {
        const string Cure = "Name the folder of a run, a sweep or a reproduction.";
        if (File.Exists(folder)) throw new BadInputException($"{folder} is a file. {Cure}");
        if (!Directory.Exists(folder)) throw new BadInputException($"There is no folder {folder}.");
        if (HoldsAny(folder, Status.FileName, RunFolder.LogName, RunFolder.HistoryName, RunFolder.CheckpointsName)) return;
        if (HoldsAny(folder, OutputFolder.CalibrationName))
            throw new BadInputException($"{folder} holds a calibration, which has no progress to show. {Cure}");
        if (HoldsAny(folder, OutputFolder.AnalysisName))
            throw new BadInputException($"{folder} holds an analysis, which has no progress to show. {Cure}");
        if (!HoldsAny(folder, FolderLock.FileName, SweepFolder.GridName, OutputFolder.ReproductionName))
            throw new BadInputException($"No command has run in {folder}. Name the folder that was given to --out.");
    }

    /// <summary>For a reader who asks again and again. It waits a few seconds at most, for a first heartbeat.</summary>
    public Condition Look(CancellationToken cancellation) => ConditionOf(owners.Wait(OwnerMonitor.NoticeableSilence, cancellation));

    /// <summary>For a reader who asks once. It waits until the owner's presence is known, and says so if that takes long.</summary>
    public Condition LookUntilSure(ILogger log, CancellationToken cancellation)
    {
        if (owners.Wait(OwnerMonitor.NoticeableSilence, cancellation).Presence == Presence.Unknown)
            log.Information("The run is silent, and this machine's clock is behind the disk's; waiting to be sure that it has ended");
        return ConditionOf(owners.Wait(TimeSpan.MaxValue, cancellation));
    }

    private static bool HoldsAny(string folder, params string[] names) => names.Any(name => Path.Exists(Path.Combine(folder, name)));

    private Condition ConditionOf(Sighting owner)
    {
        // The owner was seen first. A command writes its results before it leaves, so an ended run is never taken for a stopped one.
        Status? last = ReadStatus();

        // The first release keeps no owner record, and a process in another container may be frozen. Only their lock shows them.
        if (owner.Presence == Presence.Absent && last?.Process is null && FolderLock.IsLocked(path)) owner = new Sighting(Presence.Alive);
        if (owner.Presence == Presence.Dead && FolderLock.IsLocked(path)) owner = owner with { Presence = Presence.Silent };

        bool hasEnded = owner.Presence is Presence.Absent or Presence.Dead;
        Status? current = !hasEnded && last?.Process == owner.Owner?.Process.ToString() ? last : null;
        Status? report = last is { IsStandby: true } ? null : last;
        string who = owner.Owner?.Process.ToString() ?? "its process";
        string silence = Progress.Duration(owner.Silence.TotalSeconds);
        Condition condition = owner.Presence switch
        {
            _ when hasEnded && IsFinished(report?.Progress) => new(Activity.Finished),
            Presence.Alive => OfLiving(owner, current),
            Presence.Absent => new(Activity.Stopped, $"The run has stopped before its end. Continue with: {resume}"),
            Presence.Dead => new(
                Activity.Died, $"The run has died: {who} ended without warning. Continue from its last checkpoint: {resume}"),
            _ => new(Activity.Stalled, $"No sign of life from {who} for {silence}. It is suspended or cut off, or has died."),
        };
        DateTime? nowOnDisk = owner.Presence == Presence.Alive ? owner.Heartbeat : null;
        return condition with { Last = report, Current = current, Now = nowOnDisk ?? DateTime.UtcNow };
    }

    private Condition OfLiving(Sighting owner, Status? current)
    {
        if (owner.Owner?.Enclosing is not null)
            return new(Activity.Running, "This run is part of a sweep or a reproduction. That folder shows the workers and the pace.");
        if (current is null) return new(Activity.Starting);
        if (current is { IsStandby: true, Address: null }) return new(Activity.Standby, "This standby is looking for its coordinator.");
        if (current.IsStandby) return new(Activity.Standby, $"This is a copy of the run that {current.Address} coordinates.");
        if (current.Progress.RunsDone == current.Progress.Runs) return new(Activity.Finishing);

        // The same disk has dated both the heartbeat and the status.
        if (owner.Heartbeat - File.GetLastWriteTimeUtc(StatusPath) > StaleAfter && File.Exists(StatusPath))
            return new(Activity.Stalled, "The process lives, but has stopped reporting. The disk may be full.");
        if (current.LacksWorkers()) return new(Activity.Waiting, "No worker is at work. The run goes on as soon as one joins.");
        return new(Activity.Running);
    }

    /// <summary>For a folder that no process uses. A sweep or a reproduction ends with its table or its report.</summary>
    private bool IsFinished(ProgressState? progress)
    {
        if (HoldsAny(path, RunFolder.ResultName)) return true;
        if (HoldsAny(path, RunFolder.ExperimentName)) return false;
        if (progress is not null)
            return progress.RunsDone == progress.Runs && HoldsAny(path, SweepFolder.TableName, OutputFolder.ReportName);

        // Without a status, the table proves nothing: a sweep has one from its start.
        var sweep = new SweepFolder(path);
        return SweepFolder.Holds(path)
            ? sweep.ReadGrid().Points.All(point => File.Exists(sweep.RunOf(point).ResultPath))
            : HoldsAny(path, OutputFolder.ReportName);
    }

    private Status? ReadStatus()
    {
        try
        {
            return Json.ReadStored<Status>(StatusPath);
        }
        catch (Exception error) when (error is FileNotFoundException or DamagedFileException)
        {
            // It is not flushed to the disk, so a power cut may leave it empty.
            return null;
        }
    }
}
