using System.Diagnostics;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Experiments.Exchange;
using Demon.Experiments.Power;
using Demon.Experiments.Text;

namespace Demon.Experiments.Runs;

/// <summary>Takes an experiment to its result.</summary>
internal static class Run
{
    /// <summary>Measures the experiment's protocol, on the noise that would validate it at the end of a training.</summary>
    public static async Task<Result> MeasureAsync(Experiment experiment, RunContext context)
    {
        var measurement = new PowerMeasurement(experiment.Apparatus, experiment.Protocol, experiment.Events, experiment.BurnIn);
        return Result.Of(experiment, measurement.Read(await EvaluateAloudAsync(measurement.Round(experiment.Seed), context)));
    }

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
        PowerProblem problem = experiment.Problem();
        var store = new CheckpointStore(folder.CheckpointsPath, Resumption.SearchDigest(experiment));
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
        var result = Result.Of(trained, problem.Read(outcome));
        result = result with
        {
            Events = outcome.Cost + result.Events,
            Seconds = Math.Round(clock.Elapsed.TotalSeconds, 3),
            Warnings = result.Stable ? result.Warnings : [WhyUnstable(training)],
            Generations = training.Generation,
            ExperimentDigest = Resumption.Digest(experiment),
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

    /// <summary>Logs how far a long round has come, ever more rarely. It counts all that the pool does meanwhile as this round's.</summary>
    private static async Task<double[]> EvaluateAloudAsync(Round round, RunContext context)
    {
        async Task<long> SegmentsAsync() => (await context.Pool.WorkersAsync()).Sum(worker => worker.Evaluations);
        long before = await SegmentsAsync();
        var clock = Stopwatch.StartNew();
        Task<double[]> answer = context.Pool.EvaluateAsync(round, context.Interruption);
        while (await Task.WhenAny(answer, Task.Delay(TimeSpan.FromSeconds(Math.Clamp(clock.Elapsed.TotalSeconds / 4, 2, 60)))) != answer)
        {
            double done = (double)(await SegmentsAsync() - before) / round.Workload.Segments;
            string left = done is > 0 and < 1 ? $"  {Progress.Duration(clock.Elapsed.TotalSeconds * (1 - done) / done)} left" : "";
            context.Log.Information("measuring {Percent:0.0}%{Left:l}", 100 * done, left);
        }

        return await answer;
    }

    private static string WhyUnstable(Training training) => training.History[^1].Diverged == training.Settings.Population
        ? "Every genome of the last generation was unstable. Start from smaller protocol.parameters, or raise search.generations."
        : "The champion is unstable on long trajectories. Raise search.generations, or search.events so that the search can see it.";

    private static Result? Finished(RunFolder folder, Experiment experiment)
    {
        try
        {
            return folder.ReadResult() is { } result && result.ExperimentDigest == Resumption.Digest(experiment)
                && File.Exists(folder.ProtocolPath) && File.Exists(folder.HistoryPath) ? result : null;
        }
        catch (DamagedFileException)
        {
            // The last checkpoint gives the same result again.
            return null;
        }
    }
}
