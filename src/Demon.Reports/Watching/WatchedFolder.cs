using Demon.Cluster.Storage;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;
using Demon.Reports.Pages;
using Demon.Reports.Reproducing;
using Microsoft.Win32.SafeHandles;

namespace Demon.Reports.Watching;

/// <summary>All that the live page shows at one moment. A panel that does not apply is left out.</summary>
internal sealed record Snapshot(Summary Summary, IReadOnlyDictionary<string, Panel> Panels);

/// <summary>Reads the folder of a run, a sweep or a reproduction for the live page. It reads only when asked, and never writes.</summary>
internal sealed class WatchedFolder
{
    /// <summary>Several browser tabs may each show a point of their own.</summary>
    private const int MostRunsKept = 8;

    private readonly Lock gate = new();
    private readonly ReadOnlyFolder root;
    private readonly string resume;
    private readonly CancellationToken cancellation;
    private readonly OwnerMonitor owners;
    private readonly WatchedFile<RecentMessages> messages;
    private readonly WatchedFile<WatchedSweep> sweep;
    private readonly WatchedFile<WatchedSweep> reproduction;
    private readonly Dictionary<RunFolder, WatchedRun> runs = [];

    /// <param name="path">The folder.</param>
    /// <param name="resume">The command that would continue it.</param>
    /// <param name="cancellation">Ends a drawing that is under way.</param>
    public WatchedFolder(string path, string resume, CancellationToken cancellation)
    {
        this.resume = resume;
        this.cancellation = cancellation;
        root = new ReadOnlyFolder(path);
        owners = new OwnerMonitor(root.Root, TimeProvider.System);
        messages = new(root, Path.Combine(root.Root, RunFolder.LogName), RecentMessages.Read);
        sweep = Watch(new SweepFolder(root.Root), plotted: true);
        reproduction = Watch(Reproduction.RunsIn(root.Root), plotted: false);
    }

    /// <summary>A file that cannot be read costs only its own panel, which says why.</summary>
    public Snapshot Read(View view)
    {
        lock (gate)
        {
            string name = RunReport.NameOf(root.Root);
            try
            {
                if (Directory.Exists(root.Root)) return Read(name, view);
                return new(new(name, "gone", $"The folder {root.Root} has been moved or deleted."), new Dictionary<string, Panel>());
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                return new(new(name, "unreadable", error.Message), new Dictionary<string, Panel>());
            }
        }
    }

    /// <summary>The folder's report, or that of one of its points; null if there is none.</summary>
    public SafeFileHandle? OpenReport(string? point)
    {
        lock (gate)
        {
            string? folder = point is null ? root.Root : Points()?.RunOf(point)?.Path;
            try
            {
                return folder is null ? null : root.Open(Path.Combine(folder, Publication.ReportName));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                return null;
            }
        }
    }

    private Snapshot Read(string name, View view)
    {
        // The owner first: a command writes its results before it leaves, so an ended run is never taken for a stopped one.
        Sighting owner = owners.Look();
        Status? status = ReadStatus();
        if (owner.Presence == Presence.Absent && IsOfRunningEarlierRelease(status)) owner = new Sighting(Presence.Alive);
        Status? current = Condition.IsCurrent(status, owner) ? status : null;
        var condition = Condition.Of(owner, status, FolderStatus.IsFinished(root.Root, status?.Progress), resume);

        WatchedSweep? points = Points();
        points?.Update(condition.State, current?.Trainings ?? []);
        WatchedRun run = Follow(points is null ? new RunFolder(root.Root) : points.RunOf(view.Point) ?? points.MostInteresting());
        string? point = points is null ? null : Path.GetFileName(run.Folder.Path);
        TrainingRow? live = current?.Trainings.FirstOrDefault(training => point is null || training.Folder == point);

        Dictionary<string, Panel> panels = [];
        void Add(string id, Func<bool, Panel?> build)
        {
            if (PanelOrWarning(id, () => build(view.Expanded.Contains(id))) is { } panel) panels[id] = panel;
        }

        string ofPoint = point is null ? "" : $" of {point}";
        Add("points", expanded => points?.ToPanel(expanded));
        Add("progress", _ => run.Curve(point is null ? "Best so far" : points!.Describe(point), live, view));
        Add("protocol", _ => run.Protocol($"Best protocol{ofPoint}"));
        Add("starts", expanded => run.Starts($"Starts{ofPoint}", searching: live is not null, expanded));
        Add("workers", expanded => WorkersPanel.Of(current, expanded));
        Add("messages", expanded => (messages.Read() ?? RecentMessages.None).ToPanel(expanded));

        var summary = new Summary(name, condition.State, condition.Notice)
        {
            Done = condition.State == Condition.Finished ? 1 : status?.Progress.ShareDone ?? double.NaN,
            Facts = Facts(condition.State == Condition.Running ? current : null, points, run, live),
            HasReport = HasReport(null),
            Point = point,
            PointHasReport = point is not null && HasReport(point),
        };
        return new Snapshot(summary, panels);
    }

    private static List<Fact> Facts(Status? running, WatchedSweep? points, WatchedRun run, TrainingRow? live)
    {
        List<Fact> facts = running is null ? [] : [.. Summary.Pace(running.Progress)];
        if (points is not null) facts.Add(new("finished", $"{Notation.Count(points.Finished)} of {Notation.Count(points.Count)}"));
        try
        {
            if (points is null) facts.AddRange(Summary.Scores(run, live));
            facts.Add(Summary.Checkpoint(points is null ? run.LastCheckpoint() : points.LastCheckpoint));
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // The panel of the same file says what is wrong with it.
        }

        return facts;
    }

    private static Panel? PanelOrWarning(string id, Func<Panel?> build)
    {
        try
        {
            return build();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return new Panel(Notation.Capitalised(id)) { Warning = $"This cannot be shown: {error.Message}" };
        }
    }

    private WatchedFile<WatchedSweep> Watch(SweepFolder folder, bool plotted) =>
        new(root, folder.GridPath, _ => new WatchedSweep(root, folder, plotted));

    private WatchedSweep? Points() => Reproduction.IsIn(root.Root) ? reproduction.Read() : sweep.Read();

    /// <summary>The first release keeps no owner record, and shows that it lives only by its lock.</summary>
    private bool IsOfRunningEarlierRelease(Status? status) =>
        status is { Process: null } && DateTimeOffset.UtcNow - status.Updated < FolderStatus.StaleAfter && FolderLock.IsHeld(root.Root);

    private bool HasReport(string? point)
    {
        using SafeFileHandle? report = OpenReport(point);
        return report is not null;
    }

    private WatchedRun Follow(RunFolder folder)
    {
        if (runs.TryGetValue(folder, out WatchedRun? known)) return known;
        if (runs.Count == MostRunsKept) runs.Clear();
        return runs[folder] = new WatchedRun(root, folder, cancellation);
    }

    /// <summary>It is read every time: some disks date a file only to the second, and this one changes that often.</summary>
    private Status? ReadStatus()
    {
        try
        {
            return new WatchedFile<Status>(root, Path.Combine(root.Root, Status.FileName), Json.ReadStored<Status>).Read();
        }
        catch (BadInputException)
        {
            // It is not flushed to the disk, so a power cut may leave it empty.
            return null;
        }
    }
}
