using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Cluster;
using Demon.Cluster.Storage;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sources;
using Demon.Experiments.Text;
using Demon.Reports;
using Demon.Trap.Report;

namespace Demon.Cli.Commands;

internal sealed class TrainCommand : DemonCommand
{
    private readonly Argument<string?> experimentName = new("EXPERIMENT")
    {
        Description = $"A TOML file, or a preset: {string.Join(", ", Preset.Names)}. With --from it may be left out.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> from = new("--from") { Description = "Starts from this run's protocol.", HelpName = "RUN" };
    private readonly Option<string> output = SharedOptions.Out("The run's folder; by default a new one under runs/.", required: false);

    public TrainCommand()
        : base(
            "train", "Trains a protocol. It never overwrites a run.",
            "demon train velocity --out runs/first",
            "demon train position --for 10min",
            "demon train --from runs/first --set feedback.delay=0.5 --out runs/late")
    {
        Add(experimentName);
        Add(output);
        Add(from);
        Add(SharedOptions.Set);
        Add(TimeOption.For);
        Add(SharedOptions.Json);
        Add(SharedOptions.NoReport);
        ComputeOptions.AddCoordinating(this);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        bool hasSpareCore = AnalysisOptions.Threads(session).MaxDegreeOfParallelism > 1;
        using ReportWarmUp? warmUp = session.WantsReport && hasSpareCore ? new ReportWarmUp() : null;
        string? name = session.Arguments.GetValue(experimentName);
        string? trained = session.Arguments.GetValue(from);
        string? path = session.Arguments.GetValue(output);
        TimeSpan? time = TimeOption.Read(session);
        if (path is not null) OutputFolder.RequireFree(path);
        Experiment Load() =>
            trained is not null ? TrainedStart.Load(trained, name, session.Overrides)
            : name is not null ? Experiment.Load(name, session.Overrides)
            : throw new BadInputException($"Name an experiment file, or a preset: {string.Join(", ", Preset.Names)}.");
        Experiment experiment = session.Noted(await session.PrepareAsync("Reading the experiment", Load));
        experiment.RequireSound();
        if (time is not null) experiment = experiment.ForTime();
        RunContext context = await session.StartComputingAsync(experiment);
        if (path is not null) session.Enter(path, OutputFolder.Claim(path));
        else EnterNewFolder(session, Path.GetFileNameWithoutExtension(RunReport.NameOf(SourceName.WithoutPrefix(name ?? trained!))));
        return await TrainAsync(session, experiment, context, time);
    }

    /// <summary>Trains or resumes in the session's folder, and prints the result.</summary>
    public static async Task<ExitCode> TrainAsync(Session session, Experiment experiment, RunContext context, TimeSpan? time)
    {
        var folder = new RunFolder(session.Folder!);
        session.Warn(experiment.WarningsOfStart().Append(experiment.Flaw()).OfType<string>());
        if (session.Leadership?.Coordinator.Files is { } files) files.TimeLeft = time;
        (Result result, long events) = await Run.TrainAsync(folder, experiment, context, time);
        await session.BeginToStopComputingAsync();
        string longer = result.Budget is null ? "--set search.generations=N, --set search.budget=EVENTS" : "--set search.budget=EVENTS";
        if (events == 0 && !session.IsFinishingCopy)
            session.Log.Information("This run had finished already. To extend it, add {Keys:l} or --for TIME.", longer);
        session.Warn(result.Warnings);
        if (session.WantsReport) RunReport.Write(folder, AnalysisOptions.Threads(session), session.Log);
        result = result with { Events = events, Seconds = session.Seconds };
        string text = ResultText.Of(
            result, [.. experiment.Units.Lines(), .. ResultText.BudgetLines(result, folder), ("folder", folder.Path)]);
        await session.PrintAsync(Json.Merge(result, new { Folder = folder.Path }), text);
        return ExitCode.Done;
    }

    private static void EnterNewFolder(Session session, string stem)
    {
        for (int number = 1; session.Folder is null; number++)
        {
            string path = Path.Combine("runs", $"{stem}-{number}");
            if (Path.Exists(path)) continue;
            try
            {
                session.Enter(path, OutputFolder.Claim(path));
            }
            catch (Exception error)
                when (error is BadInputException or SetupException && File.Exists(Path.Combine(path, FolderLock.FileName)))
            {
                // Another process took this number at the same moment.
            }
        }
    }
}
