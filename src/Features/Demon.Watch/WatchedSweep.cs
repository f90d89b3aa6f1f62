using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;
using Demon.Reports;
using Demon.Reports.Figures;
using static Demon.Reports.Notation;

namespace Demon.Watch;

/// <summary>The points of a sweep, or the trainings of a reproduction.</summary>
internal sealed class WatchedSweep
{
    /// <summary>Points that are looked at in one update, besides those at work. Ten thousand would burden a shared disk.</summary>
    private const int PointsInTurn = 100;

    private readonly SweepGrid grid;
    private readonly Goal goal;
    private readonly bool plotted;
    private readonly OrderedDictionary<string, WatchedPoint> points = [];
    private Dictionary<string, TrainingRow> live = [];
    private IReadOnlyList<Figure> figures = [];
    private string? lastState;
    private int turn;

    /// <summary>A reproduction is not plotted, since its trainings have no key in common.</summary>
    public WatchedSweep(ReadOnlyFolder root, SweepFolder folder, bool plotted)
    {
        this.plotted = plotted;
        grid = folder.ReadGrid();
        Experiment first = grid.Points[0].Resolve();
        goal = first.Goal;
        foreach (SweepPoint point in grid.Points)
        {
            RunFolder run = folder.RunOf(point);
            points[point.Folder] = new WatchedPoint(point, run, new(root, run.ResultPath, first.Scenario.ReadResult));
        }
    }

    public int Count => points.Count;

    public int Finished => points.Values.Count(point => point.Result is not null);

    public DateTime? LastCheckpoint => points.Values.Max(point => point.LastCheckpoint);

    public RunFolder? RunOf(string? point) => point is null ? null : points.GetValueOrDefault(point)?.Run;

    /// <summary>The first point at work, or else the best that has finished, or else the first.</summary>
    public RunFolder MostInteresting()
    {
        WatchedPoint? atWork = points.Values.FirstOrDefault(point => live.ContainsKey(point.Name));
        WatchedPoint? best = points.Values.Where(point => point.Result?.Unmet() is null)
            .MaxBy(point => (goal.MoreIsBetter ? 1 : -1) * point.Result?.Headline().Value);
        return (atWork ?? best!).Run;
    }

    public string Describe(string point) =>
        plotted ? $"{point} ({string.Join(", ", grid.Keys.Zip(points[point].Point.Values, (key, value) => $"{key} = {value}"))})" : point;

    /// <summary>Takes the trainings that are at work now. When the command's state changes, every point is looked at.</summary>
    public void Update(string state, IReadOnlyList<TrainingRow> trainings)
    {
        Dictionary<string, TrainingRow> before = live;
        live = trainings.Where(training => points.ContainsKey(training.Folder)).ToDictionary(training => training.Folder);
        IEnumerable<WatchedPoint> inTurn = Enumerable.Range(turn, Math.Min(PointsInTurn, Count)).Select(i => points.GetAt(i % Count).Value);
        IEnumerable<WatchedPoint> due = state != lastState ? points.Values : inTurn.Union(before.Keys.Select(name => points[name]));
        turn = (turn + PointsInTurn) % Count;
        lastState = state;

        int changed = due.Count(point => point.Update());
        if (changed == 0 || !plotted) return;
        SweepRow[] rows = [.. points.Values.Select(point => new SweepRow(point.Point, point.Result))];
        figures = [.. SweepReport.Panels(goal, grid.Keys, rows).Take(SweepReport.MostPanels).Where(figure => !figure.IsEmpty)];
    }

    public Panel ToPanel(bool expanded)
    {
        var panel = new Panel(plotted ? "Points" : "Trainings") { Text = "Choose one to see it below.", Figures = figures };
        string[] columns = ["Folder", .. plotted ? grid.Keys : [], "State", Capitalised(goal.Label)];

        // A short table keeps its order. A long one shows those at work first.
        WatchedPoint[] ordered = [.. points.Values.OrderByDescending(point => Count > Panel.FirstRows && live.ContainsKey(point.Name))];
        return panel.WithTable(columns, ordered, RowOf, expanded);
    }

    private Row RowOf(WatchedPoint point)
    {
        (string state, string value) = ProgressOf(point);
        return new([point.Name, .. plotted ? point.Point.Values : [], state, value])
        {
            Point = point.Name,
            Alarming = point.Trouble is not null,
        };
    }

    private (string State, string Value) ProgressOf(WatchedPoint point)
    {
        if (point.Result is { } result) return ("finished", result.Cell(NumberFormat.Typeset));
        if (live.TryGetValue(point.Name, out TrainingRow? now)) return ($"generation {Notation.Count(now.Generation)}", Number(now.Value));
        return (point.Trouble ?? (point.HasBegun ? "not finished" : "not begun"), "");
    }

    private sealed class WatchedPoint(SweepPoint point, RunFolder run, WatchedFile<Result> resultFile)
    {
        public SweepPoint Point => point;

        public string Name => point.Folder;

        public RunFolder Run => run;

        public Result? Result { get; private set; }

        public bool HasBegun { get; private set; }

        public DateTime? LastCheckpoint { get; private set; }

        public string? Trouble { get; private set; }

        /// <returns>Whether its result has changed.</returns>
        public bool Update()
        {
            Result? before = Result;
            HasBegun = Directory.Exists(run.Path);
            var checkpoints = new DirectoryInfo(run.CheckpointsPath);
            LastCheckpoint = HasBegun && checkpoints.Exists ? checkpoints.LastWriteTimeUtc : null;
            try
            {
                Result = HasBegun ? resultFile.Read() : null;
                Trouble = null;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or BadInputException)
            {
                Result = null;
                Trouble = error.Message;
            }

            return !ReferenceEquals(before, Result);
        }
    }
}
