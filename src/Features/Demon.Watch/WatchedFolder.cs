using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;
using Demon.Reports;
using Demon.Reports.Pages;
using Microsoft.Win32.SafeHandles;
using Serilog;

namespace Demon.Watch;

/// <summary>All that the live page shows at one moment. A panel that does not apply is left out.</summary>
internal sealed record Snapshot(Summary Summary, IReadOnlyDictionary<string, Panel> Panels);

/// <summary>Reads the folder of a run, a sweep or a reproduction for the live page. It reads only when asked, and never writes.</summary>
internal sealed class WatchedFolder
{
    /// <summary>Several browser tabs may each show a point of their own.</summary>
    private const int MostRunsKept = 8;

    private readonly Lock gate = new();
    private readonly ReadOnlyFolder root;
    private readonly CancellationToken cancellation;
    private readonly RunMonitor monitor;
    private readonly WatchedFile<RecentMessages> messages;
    private readonly WatchedFile<WatchedSweep> sweep;
    private readonly WatchedFile<WatchedSweep> reproduction;
    private readonly Dictionary<RunFolder, WatchedRun> runs = [];

    /// <summary>The page offers the resume command for a folder that has stopped. Cancellation ends a drawing that is under way.</summary>
    public WatchedFolder(string path, string resume, ILogger log, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        Failures = new FailureLog(log);
        root = new ReadOnlyFolder(path);
        monitor = new RunMonitor(root.Root, resume);
        messages = new(root, Path.Combine(root.Root, RunFolder.LogName), RecentMessages.Read);
        sweep = Watch(new SweepFolder(root.Root), plotted: true);
        reproduction = Watch(SweepFolder.OfReproduction(root.Root), plotted: false);
    }

    public FailureLog Failures { get; }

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
                Failures.Add(error);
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
                Failures.Add(error);
                return null;
            }
        }
    }

    private Snapshot Read(string name, View view)
    {
        // The page follows no link, and opening the file refuses one.
        root.Open(Path.Combine(root.Root, Status.FileName))?.Dispose();
        Condition condition = monitor.Look(cancellation);
        Status? current = condition.Current;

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
        Add("standbys", expanded => StandbysPanel.Of(current, expanded));
        Add("messages", expanded => (messages.Read() ?? RecentMessages.None).ToPanel(expanded));

        var summary = new Summary(name, condition.State, condition.Notice)
        {
            Done = condition.Activity == Activity.Finished ? 1 : condition.Last?.Progress.ShareDone ?? double.NaN,
            Facts = Facts(condition, points, run, live),
            HasReport = HasReport(null),
            Point = point,
            PointHasReport = point is not null && HasReport(point),
        };
        return new Snapshot(summary, panels);
    }

    private List<Fact> Facts(Condition condition, WatchedSweep? points, WatchedRun run, TrainingRow? live)
    {
        Status? running = condition.Activity == Activity.Running ? condition.Current : null;
        List<Fact> facts = running is null ? [] : [.. Summary.Pace(running.Progress)];
        if (points is not null) facts.Add(new("finished", $"{Notation.Count(points.Finished)} of {Notation.Count(points.Count)}"));
        try
        {
            if (points is null) facts.AddRange(Summary.Scores(run, live));
            facts.Add(Summary.Checkpoint(points is null ? run.LastCheckpoint() : points.LastCheckpoint, condition.Now));
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            Failures.Add(error);
        }

        return facts;
    }

    private Panel? PanelOrWarning(string id, Func<Panel?> build)
    {
        try
        {
            return build();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            Failures.Add(error);
            return new Panel(Notation.Capitalised(id)) { Warning = $"This cannot be shown: {error.Message}" };
        }
    }

    private WatchedFile<WatchedSweep> Watch(SweepFolder folder, bool plotted) =>
        new(root, folder.GridPath, _ => new WatchedSweep(root, folder, plotted));

    private WatchedSweep? Points() => OutputFolder.HoldsReproduction(root.Root) ? reproduction.Read() : sweep.Read();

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
}
