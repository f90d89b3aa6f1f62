using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Experiments.Runs;
using Demon.Experiments.Sources;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;
using Demon.Reports;

namespace Demon.Cli.Commands;

internal sealed class SweepCommand : DemonCommand
{
    /// <summary>Trainings at once when workers may join, whose number is not known.</summary>
    private const int AtOnceOnACluster = 256;

    private readonly Argument<string> experimentName =
        new("EXPERIMENT") { Description = $"A TOML file, or a preset: {string.Join(", ", Preset.Names)}." };
    private readonly Option<string> output = SharedOptions.Out("The sweep's folder.");

    private readonly Option<string[]> vary = new("--vary")
    {
        Description = "A key and its values; 1..5 stands for whole numbers. Several make a grid.",
        HelpName = "KEY=A,B,...",
        Required = true,
    };

    public SweepCommand()
        : base(
            "sweep", "Trains at each point of a grid of values.",
            "demon sweep linear --vary feedback.interval=0.01,0.02,0.05 --vary seed=1..2 --out runs/intervals")
    {
        Add(experimentName);
        Add(vary);
        Add(output);
        Add(SharedOptions.Set);
        Add(SharedOptions.Json);
        Add(SharedOptions.NoReport);
        ComputeOptions.AddCoordinating(this);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        ParseResult arguments = session.Arguments;
        string path = arguments.GetRequiredValue(output);
        OutputFolder.RequireFree(path);
        SortedSet<string> notes = new(StringComparer.Ordinal);
        SweepGrid grid = await session.PrepareAsync(
            "Checking every point of the sweep",
            () => SweepGrid.Plan(arguments.GetRequiredValue(experimentName), session.Overrides, arguments.GetRequiredValue(vary), notes));
        session.Warn(notes);
        RunContext context = await session.StartComputingAsync(grid.Experiments());
        session.Enter(path, OutputFolder.Claim(path));
        return await SweepAsync(session, grid, context);
    }

    /// <summary>Trains or resumes the points in the session's folder, and prints their results.</summary>
    public static async Task<ExitCode> SweepAsync(Session session, SweepGrid grid, RunContext context)
    {
        var folder = new SweepFolder(session.Folder!);
        SweepRow[] rows = await Sweep.RunAsync(folder, grid, AtOnce(session), context);
        await session.StopComputingAsync();
        if (session.WantsReport) SweepReport.Write(folder, grid, rows, AnalysisOptions.Threads(session), session.Log);
        int failed = rows.Count(row => row.Result is null);
        if (failed > 0)
            session.Log.Error("{Failed} of {Points} points failed. Once the cause is cured, resume the sweep.", failed, rows.Length);
        var points = rows.Select(row => Json.Merge(
            new { Values = grid.Keys.Zip(row.Point.Values).ToDictionary(), row.Point.Folder, row.Error }, (object?)row.Result ?? new { }));
        await session.PrintAsync(
            new { Folder = folder.Path, grid.Keys, Points = points, Failed = failed, session.Seconds },
            Table(grid, rows, folder));
        return failed == 0 ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>With one more than there are threads, some training always has work while the others breed or save.</summary>
    public static int AtOnce(Session session) =>
        session.Compute is { Network: null } local ? local.Threads + 1 : AtOnceOnACluster;

    private static string Table(SweepGrid grid, SweepRow[] rows, SweepFolder folder)
    {
        List<(string Title, Func<SweepRow, string> Cell)> columns =
            [(grid.Goal().Name, row => row.Result?.Cell(NumberFormat.Plain) ?? "failed")];
        if (rows.Any(row => row.Result?.Headline().Ceiling is not null))
            columns.Add(("ceiling", row => row.Result?.Headline().CeilingText(NumberFormat.Plain) ?? ""));
        columns.Add(("folder", row => folder.RunOf(row.Point).Path));

        string[] header = [.. grid.Keys, .. columns.Select(column => column.Title)];
        string[] Line(SweepRow row) => [.. row.Point.Values, .. columns.Select(column => column.Cell(row))];
        return ResultText.Columns([header, .. rows.Select(Line)]);
    }
}
