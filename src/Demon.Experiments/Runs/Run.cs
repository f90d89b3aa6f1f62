using System.Diagnostics;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Experiments.Scenarios;

namespace Demon.Experiments.Runs;

/// <summary>Trains an experiment in a folder, from wherever it stands to its result.</summary>
internal static class Run
{
    /// <summary>Creates and locks the folder, and takes its run from wherever it stands to the end. Many may run at once.</summary>
    public static async Task<Result> TrainOrResumeAsync(RunFolder folder, Experiment experiment, RunContext context)
    {
        using var held = FolderLock.Acquire(folder.Path);
        return (await TrainAsync(folder, experiment, context)).Result;
    }

    /// <summary>The same in a folder that the caller has locked. A finished run costs nothing.</summary>
    /// <returns>What result.json holds, and how many of its events this call simulated.</returns>
    public static async Task<(Result Result, long Events)> TrainAsync(RunFolder folder, Experiment experiment, RunContext context)
    {
        if (FinishedRun.Find(folder, experiment) is { } finished)
        {
            context.Progress.End(folder.Path);
            return (finished, 0);
        }

        var clock = Stopwatch.StartNew();
        var store = new CheckpointStore(folder.CheckpointsPath, RunIdentity.OfSearch(experiment));
        Training training = Begin(folder, experiment, store, context);
        long inherited = training.Generation == 0 ? 0 : training.History[^1].Cost;
        long spent = inherited;
        void Advance(GenerationRecord record)
        {
            context.Progress.Advance(folder.Path, record.Incumbent, record.Cost - spent);
            spent = record.Cost;
        }

        bool historyIsWritten = false;
        void WriteHistory(IReadOnlyList<GenerationRecord> history) =>
            historyIsWritten = context.Files.TryWrite(folder.HistoryPath, HistoryFile.Format(history, experiment.Goal));

        var callbacks = new TrainingCallbacks(Advance, WriteHistory);
        TrainingOutcome outcome = await context.Pool.TrainAsync(training, store, callbacks, context.Interruption);
        if (!historyIsWritten) WriteHistory(training.History);

        Experiment champion = experiment with { Parameters = outcome.Champion };
        Result validated = champion.ResultOf(champion.Measurement(), outcome.Validation);
        Result result = FinishedRun.Store(folder, champion, validated with
        {
            Events = outcome.Cost + validated.Events,
            Seconds = Math.Round(clock.Elapsed.TotalSeconds, 3),
            Warnings = validated.Stable ? validated.Warnings : [.. validated.Warnings, WhyUnstable(training)],
            Generations = training.Generation,
            ExperimentDigest = RunIdentity.OfResult(experiment),
        });
        context.Progress.End(folder.Path);
        return (result, result.Events - inherited);
    }

    /// <summary>Refuses fewer generations than the folder's files show, even where the checkpoints are gone.</summary>
    public static void RequireNotBeyond(RunFolder folder, Experiment experiment, int checkpointed = 0)
    {
        int finished = FinishedRun.LastResult(folder, experiment)?.Generations ?? 0;
        int done = Math.Max(checkpointed, Math.Max(finished, folder.GenerationsSaved()));
        if (done <= experiment.Search.Generations) return;
        throw new BadInputException(
            $"search.generations cannot be {experiment.Search.Generations}: {folder.Path} has run {done} already. " +
            "It counts from the start of the run.");
    }

    /// <summary>Loads the last checkpoint or starts anew, and marks the folder as unfinished.</summary>
    private static Training Begin(RunFolder folder, Experiment experiment, CheckpointStore store, RunContext context)
    {
        IProblem problem = experiment.Problem();
        Training training = store.Load(problem, experiment.Search, context.Log) ?? new Training(problem, experiment.Search);
        RequireNotBeyond(folder, experiment, training.Generation);
        if (training.Generation > 0)
            context.Log.Information("Resuming {Folder:l} after generation {Generation}", folder.Path, training.Generation);
        else if (!folder.HasCheckpoints && folder.GenerationsSaved() > 0)
            context.Log.Warning("The checkpoints of {Folder:l} are gone, so its search starts again from the beginning", folder.Path);

        FinishedRun.Reopen(folder);
        FileUpdates.Write(folder.ExperimentPath, experiment.ToToml());
        context.Progress.Plan(folder.Path, experiment.Search.Generations, training.Generation, experiment.Goal.Name);
        return training;
    }

    private static string WhyUnstable(Training training) => training.History[^1].Diverged == training.Settings.Population
        ? "Every genome of the last generation was unstable. Start from smaller protocol.parameters, or raise search.generations."
        : "The champion is unstable on long trajectories. Raise search.generations, or search.events so that the search can see it.";
}
