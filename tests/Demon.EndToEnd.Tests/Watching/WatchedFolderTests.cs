using Demon.Cluster.Storage;
using Demon.Experiments.Runs;
using Demon.Experiments.Text;
using Demon.Reports;
using Demon.Reports.Figures;
using Demon.Watch;

namespace Demon.EndToEnd.Tests.Watching;

/// <summary>What the live page is told of stored folders, and of the files that a running command keeps in them.</summary>
public sealed class WatchedFolderTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    public WatchedFolderTests() => temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "format-1"));

    [Fact]
    public async Task A_finished_run_shows_its_history_its_ceiling_and_its_protocol()
    {
        WatchedFolder folder = Watch("run");
        Snapshot snapshot = folder.Read(new View());
        while (snapshot.Panels["protocol"] is { Text: "Drawing…" })
        {
            await Task.Delay(20);
            snapshot = folder.Read(new View());
        }

        IReadOnlyList<Series> series = snapshot.Panels["progress"].Figures.Single().Series;
        Assert.Equal(new Point(3129600, 0.9437038566738056), series.Single(one => one.Label == "best so far").Points[^1]);
        Assert.Equal(0.9446859870352836, series.Single(one => one.Label == "champion").Points.Single().Y);
        Assert.Equal(0.9481597499373613, series.Single(one => one.Label == "ceiling").Points.Single().Y, 1e-12);
        Assert.Equal("protocol", snapshot.Panels["protocol"].Figures.Single().Name);
    }

    [Fact]
    public void A_reproduction_lists_its_trainings_and_shows_the_chosen_one()
    {
        RunMonitor.RequireTraining(temporary["reproduction"]);
        Snapshot snapshot = Watch("reproduction").Read(new View { Point = "threshold", Expanded = ["points"] });
        Assert.Equal(Directory.GetDirectories(temporary["reproduction/runs"]).Length, snapshot.Panels["points"].Rows.Count);
        Assert.Equal("threshold", snapshot.Summary.Point);
        Assert.All(snapshot.Panels.Values, panel => Assert.Null(panel.Warning));
    }

    [Fact]
    public void The_curve_ends_at_the_newest_generation_and_trouble_shows_among_a_thousand_workers()
    {
        File.Delete(temporary["run/result.json"]);
        using var held = FolderLock.Acquire(temporary["run"]);
        WorkerRow[] workers = [.. Enumerable.Range(0, 1000).Select(i => new WorkerRow($"w{i}", 2, i == 700 ? "silent" : "working", 1, 1))];
        var status = new Status(1, DateTimeOffset.UtcNow, null, new ProgressState(30, 50, 0.95, 1e6, 90, 0, 1), workers)
        {
            Process = ProcessIdentity.Current.ToString(),
            Trainings = [new TrainingRow("run", 30, 4_000_000, 0.95)],
        };
        temporary.Write("run/status.json", Json.Format(status));
        static string Line(string text) => $"2030-01-01 12:00:00.000 +00:00 {text}\n";
        string joins = string.Concat(workers.Select(worker => Line($"INF Worker {worker.Name} joined")));
        temporary.Write("run/demon.log", Line("WRN Lost worker w") + joins + Line("INF generation 30/50") + Line("WRN Half a li")[..^1]);

        Snapshot snapshot = Watch("run").Read(new View { Expanded = ["messages"] });
        Assert.Contains(new Fact("time left", "1 min 30 s"), snapshot.Summary.Facts);
        Assert.Equal(new Point(4e6, 0.95), snapshot.Panels["progress"].Figures[0].Series[0].Points[^1]);
        Assert.Equal(("w700", 1000), (snapshot.Panels["workers"].Rows[0].Cells[0], snapshot.Panels["workers"].RowCount));
        IReadOnlyList<Row> messages = snapshot.Panels["messages"].Rows;
        Assert.Equal(("Worker w999 joined", "Lost worker w"), (messages[0].Cells[1], messages[^1].Cells[1]));

        // What an earlier command left is not this one's.
        temporary.Write("run/status.json", Json.Format(status with { Process = "process 1 on another" }));
        Assert.Empty(Watch("run").Read(new View()).Panels["workers"].Rows);
    }

    [Fact]
    public void A_damaged_file_costs_its_own_panel_until_it_is_mended()
    {
        WatchedFolder folder = Watch("run");
        string history = File.ReadAllText(temporary["run/history.csv"]);
        temporary.Write("run/history.csv", history + "not,a,row\n");
        temporary.Write("run/status.json", "");
        Snapshot snapshot = folder.Read(new View());
        Assert.Equal("finished", snapshot.Summary.State);
        Assert.Contains("history.csv", snapshot.Panels["progress"].Warning);
        Assert.Null(snapshot.Panels["protocol"].Warning);

        temporary.Write("run/history.csv", history);
        Assert.Single(folder.Read(new View()).Panels["progress"].Figures);
    }

    [Fact]
    public void A_history_is_followed_as_it_grows_byte_by_byte_and_when_it_is_replaced()
    {
        var run = new RunFolder(temporary["run"]);
        string whole = File.ReadAllText(run.HistoryPath);
        Point[] expected = SearchFigures.Scores(run.ReadHistory());
        var history = new GrowingHistory();
        foreach (int length in Enumerable.Range(0, 300).Concat([whole.Length, 500, whole.Length]))
        {
            history = history.Continue(temporary.Write("growing.csv", whole[..length]));
            Assert.Equal(expected.Take(whole.AsSpan(0, length).Count('\n') - 1), history.Scores);
        }

        // Another run of the same length.
        history = history.Continue(temporary.Write("growing.csv", whole.Replace(",0.9", ",0.8")));
        Assert.Equal((25, 0.8437038566738056), (history.Last!.Generation, history.Last.Value));
    }

    [UnixFact]
    public void Links_out_of_the_folder_are_not_followed()
    {
        string outside = temporary.Write("run/report.html", "2030-01-01 12:00:00.000 +00:00 WRN outside\n");
        File.CreateSymbolicLink(temporary["sweep/report.html"], outside);
        File.CreateSymbolicLink(temporary["sweep/demon.log"], outside);
        Directory.Delete(temporary["sweep/point-1"], recursive: true);
        Directory.CreateSymbolicLink(temporary["sweep/point-1"], temporary["run"]);

        WatchedFolder folder = Watch("sweep");
        Assert.Null(folder.OpenReport(null));
        Assert.Null(folder.OpenReport("point-1"));
        Snapshot snapshot = folder.Read(new View());
        Assert.Contains("is a link", snapshot.Panels["messages"].Warning);
        Assert.Contains("is a link", snapshot.Panels["progress"].Warning);

        // The folder itself may be named by a link.
        using var report = Watch("sweep/point-1").OpenReport(null);
        Assert.NotNull(report);
    }

    public void Dispose() => temporary.Dispose();

    private WatchedFolder Watch(string name) => new(temporary[name], "demon resume", Serilog.Core.Logger.None, CancellationToken.None);
}
