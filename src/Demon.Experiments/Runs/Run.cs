using System.Diagnostics;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Experiments.Exchange;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;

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
        if (Finished(folder, experiment) is { } finished)
        {
            context.Progress.End(folder.Path);
            return (finished, 0);
        }

        var clock = Stopwatch.StartNew();
        IProblem problem = experiment.Problem();
        var store = new CheckpointStore(folder.CheckpointsPath, RunIdentity.OfSearch(experiment));
        Training training = store.Load(problem, experiment.Search, context.Log) ?? new Training(problem, experiment.Search);
        RequireNotBeyond(folder, experiment, training.Generation);

        // result.json marks a finished run, so it goes first and comes last.
        File.Delete(folder.ResultPath);
        AtomicFile.WriteText(folder.ExperimentPath, experiment.ToToml());
        long inherited = training.Generation == 0 ? 0 : training.History[^1].Cost, spent = inherited;
        if (training.Generation > 0)
            context.Log.Information("Resuming {Folder:l} after generation {Generation}", folder.Path, training.Generation);
        context.Progress.Plan(folder.Path, experiment.Search.Generations, training.Generation);
        void Advance(GenerationRecord record)
        {
            context.Progress.Advance(folder.Path, record.Incumbent, record.Cost - spent);
            spent = record.Cost;
        }

        TrainingOutcome outcome =
            await context.Pool.TrainAsync(training, store, new TrainingCallbacks(Advance, folder.WriteHistory), context.Interruption);
        Experiment trained = experiment with { Parameters = outcome.Champion };
        Result result = trained.Measurement().Read(outcome.Validation);
        result = result with
        {
            Events = outcome.Cost + result.Events,
            Seconds = Math.Round(clock.Elapsed.TotalSeconds, 3),
            Warnings = result.Stable ? result.Warnings : [WhyUnstable(training)],
            Generations = training.Generation,
            ExperimentDigest = RunIdentity.OfResult(experiment),
        };
        AtomicFile.WriteText(folder.ProtocolPath, ProtocolFile.Format(trained));
        AtomicFile.WriteText(folder.ResultPath, Json.Format(result));
        context.Progress.End(folder.Path);
        return (result, result.Events - inherited);
    }

    /// <summary>Refuses fewer generations than the run has behind it.</summary>
    public static void RequireNotBeyond(RunFolder folder, Experiment experiment, int done)
    {
        if (done <= experiment.Search.Generations) return;
        throw new BadInputException(
            $"search.generations cannot be {experiment.Search.Generations}: {folder.Path} has run {done} already. " +
            "It counts from the start of the run.");
    }

    private static string WhyUnstable(Training training) => training.History[^1].Diverged == training.Settings.Population
        ? "Every genome of the last generation was unstable. Start from smaller protocol.parameters, or raise search.generations."
        : "The champion is unstable on long trajectories. Raise search.generations, or search.events so that the search can see it.";

    private static Result? Finished(RunFolder folder, Experiment experiment)
    {
        try
        {
            return folder.ReadResult(experiment.Scenario) is { } result && result.ExperimentDigest == RunIdentity.OfResult(experiment)
                && File.Exists(folder.ProtocolPath) && File.Exists(folder.HistoryPath) ? result : null;
        }
        catch (DamagedFileException)
        {
            // The last checkpoint gives the same result again.
            return null;
        }
    }
}
