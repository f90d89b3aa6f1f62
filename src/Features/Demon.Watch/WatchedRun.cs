using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Runs;
using Demon.Experiments.Sources;
using Demon.Reports;
using Demon.Reports.Figures;

namespace Demon.Watch;

/// <summary>The panels of one training, which is the whole run or one point of a sweep.</summary>
internal sealed class WatchedRun
{
    private readonly WatchedFile<Setup> setup;
    private readonly WatchedFile<Result> result;
    private readonly WatchedFile<GrowingHistory> history;
    private readonly WatchedFile<List<StartRecord>> starts;
    private readonly WatchedFile<Experiment> leader;
    private readonly WatchedFile<Experiment> champion;
    private readonly ProtocolPicture picture;

    public WatchedRun(ReadOnlyFolder root, RunFolder folder, CancellationToken cancellation)
    {
        Folder = folder;
        setup = new(root, folder.ExperimentPath, _ => new Setup(folder.ReadExperiment()));
        result = new(root, folder.ResultPath, path => Experiment!.Scenario.ReadResult(path));
        var rowsRead = new GrowingHistory();
        history = new(root, folder.HistoryPath, path => rowsRead = rowsRead.Continue(path));
        starts = new(root, folder.StartsPath, StartsFile.Read);
        leader = new(root, folder.BestSoFarPath, path => Source.Load(path));
        champion = new(root, folder.ProtocolPath, path => Source.Load(path));
        picture = new ProtocolPicture(cancellation);
    }

    public RunFolder Folder { get; }

    /// <summary>It is null until the training has begun.</summary>
    public Experiment? Experiment => setup.Read()?.Experiment;

    /// <summary>It is null until it has finished.</summary>
    public Result? Result => Experiment is null ? null : result.Read();

    public double? Ceiling => setup.Read()?.Ceiling.Value;

    /// <summary>The newer of the status's row and the history's last; null before the first generation.</summary>
    public TrainingRow? Latest(TrainingRow? live)
    {
        TrainingRow? saved = history.Read()?.Last;
        return live?.Events > (saved?.Events ?? 0) ? live : saved;
    }

    public DateTime? LastCheckpoint()
    {
        var checkpoints = new DirectoryInfo(Folder.CheckpointsPath);
        return checkpoints.Exists ? checkpoints.EnumerateFiles().Max(file => (DateTime?)file.LastWriteTimeUtc) : null;
    }

    public Panel Curve(string heading, TrainingRow? live, View view)
    {
        IReadOnlyList<Point> scores = history.Read()?.Scores ?? [];
        TrainingRow? latest = Latest(live);
        if (latest is not null && latest == live && double.IsFinite(live.Value)) scores = [.. scores, new(live.Events, live.Value)];
        if (Experiment is not { } experiment || latest is null) return new(heading) { Text = "No generation has ended yet." };
        if (scores.Count == 0) return new(heading) { Text = "No protocol has been stable yet." };

        return new(heading) { Figures = [new SearchFigures(experiment.Goal, Ceiling).BestSoFar(scores, Result?.Headline(), view.Detail)] };
    }

    /// <summary>It is null unless a budget's starts have begun.</summary>
    public Panel? Starts(string heading, bool searching, bool expanded)
    {
        if (Experiment is not { Goal: var goal } || starts.Read() is not [_, ..] all) return null;

        int running = searching ? all.Count(start => start.State == StartState.Running) : 0;
        string atWork = running > 0 ? $", {Notation.Count(running)} of them running" : "";
        var panel = new Panel(heading)
        {
            Text = $"{StartsTable.HowMany(all)} after the ordinary search{atWork}. The table has the best first.",
            Figures = [new SearchFigures(goal, Ceiling).Starts(all)],
        };
        Row RowOf(StartRecord start) => new(StartsTable.Cells(start, searching));
        return panel.WithTable(StartsTable.Columns(goal), StartsTable.BestFirst(all, goal), RowOf, expanded);
    }

    public Panel Protocol(string heading)
    {
        Experiment? protocol = Result is null ? leader.Read() ?? champion.Read() : champion.Read();
        if (protocol is null) return new(heading) { Text = "No protocol has been saved yet." };
        return picture.Of(protocol) is { } figure ? new(heading) { Figures = [figure] } : new(heading) { Text = "Drawing…" };
    }

    private sealed record Setup(Experiment Experiment)
    {
        // It can take most of a second, and a sweep's table does not need it.
        public Lazy<double?> Ceiling { get; } = new(Experiment.BestPossible);
    }
}
