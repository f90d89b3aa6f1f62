using System.Diagnostics;
using Demon.Cluster.Calls;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;

namespace Demon.Experiments.Runs;

/// <summary>Trains an experiment in a folder, from wherever it stands to its result.</summary>
internal static class Run
{
    private static readonly TimeSpan LongestTimer = TimeSpan.FromDays(49);

    /// <summary>Creates and locks the folder, and takes its run from wherever it stands to the end. Many may run at once.</summary>
    public static async Task<Result> TrainOrResumeAsync(RunFolder folder, Experiment experiment, RunContext context)
    {
        using var held = FolderLock.Acquire(folder.Path);
        return (await TrainAsync(folder, experiment, context)).Result;
    }

    /// <summary>The same in a folder that the caller has locked. A finished run costs nothing.</summary>
    /// <param name="folder">The run's.</param>
    /// <param name="experiment">What to train.</param>
    /// <param name="context">Where it computes.</param>
    /// <param name="time">How long to go on, in place of the budget. The experiment then gets the budget that was spent.</param>
    /// <returns>What result.json holds, and how many of its events this call simulated.</returns>
    public static async Task<(Result Result, long Events)> TrainAsync(
        RunFolder folder, Experiment experiment, RunContext context, TimeSpan? time = null)
    {
        if (folder.ConflictWith(experiment) is { } conflict) throw new BadInputException(conflict);
        if (time is null && FinishedRun.Find(folder, experiment) is { } finished)
        {
            context.Progress.End(folder.Path);
            return (experiment.Flaw() is { } flaw ? finished with { Warnings = [.. finished.Warnings.Union([flaw])] } : finished, 0);
        }

        if (!experiment.NeedsSearch())
        {
            Result measured = await UnsearchedRun.MeasureAsync(folder, experiment, context);
            context.Progress.End(folder.Path);
            return (measured, measured.Events);
        }

        var clock = Stopwatch.StartNew();
        var store = new CheckpointStore(folder.CheckpointsPath, RunIdentity.OfSearch(experiment));
        Training training = Load(folder, experiment, store, context, time);
        bool budgetIsOpen = training.Settings.Budget != experiment.Search.Budget;
        long inherited = training.Generation == 0 ? 0 : training.History[^1].Cost;
        Begin(folder, experiment, training, context);
        if (time is { } planned) context.Progress.PlanTime(planned.TotalSeconds);
        else context.Progress.PlanBudget(folder.Path, training.Settings.Budget, inherited);

        long spent = inherited;
        void Advance(GenerationRecord record)
        {
            double? objective = experiment.ObjectiveOf(training.IncumbentScore);
            int starts = Math.Max(record.Starts, training.StartsBegun);
            context.Progress.Advance(folder.Path, record.Incumbent, record.Cost - spent, starts, objective);
            spent = record.Cost;
            if (clock.Elapsed >= time) training.EndBudget();
        }

        var tables = new RunTables(folder, experiment.Goal, context.Files);
        void WriteTables(TrainingSnapshot snapshot) => tables.Write(snapshot, isLast: context.Interruption.IsCancellationRequested);

        var bestSoFar = new BestSoFarFile(folder, experiment);
        void Publish(TrainingSnapshot snapshot)
        {
            WriteTables(snapshot);
            bestSoFar.Update(snapshot.Incumbent);
        }

        // A stint may be long, so a timer ends the budget in its middle. A time that no timer can count ends after a generation.
        using var timeIsUp = new CancellationTokenSource();
        if (time is { } limit && limit < LongestTimer) timeIsUp.CancelAfter(limit);
        var callbacks = new TrainingCallbacks(Advance, Publish) { EndOfBudget = timeIsUp.Token };
        using Caller? caller = experiment.Callable() is { } callable ? new Caller(callable, folder.EvaluationsPath, context.Log) : null;
        await context.Pool.TrainAsync(training, store, callbacks, context.Interruption, caller);

        // A budget's final comes after the last checkpoint, and scores some of the starts that were still running.
        if (!tables.AreCurrent || training.BudgetUsed is not null) tables.Write(training.Snapshot(), isLast: true);
        if (budgetIsOpen)
        {
            experiment = experiment with { Search = experiment.Search with { Budget = training.BudgetUsed } };
            FileUpdates.Write(folder.ExperimentPath, experiment.ToToml());
        }

        Result result = Finish(folder, experiment, training, clock.Elapsed, caller?.Memory);
        bestSoFar.Remove();
        context.Progress.End(folder.Path);
        return (result, result.Events - inherited);
    }

    /// <summary>The training in the last checkpoint, or a new one.</summary>
    private static Training Load(RunFolder folder, Experiment experiment, CheckpointStore store, RunContext context, TimeSpan? time)
    {
        IProblem problem = experiment.Problem();
        SearchSettings search = time is null ? experiment.Search : experiment.Search with { Budget = SearchKeys.MostBudget };
        RunLength.RequireNotBeyond(folder, experiment with { Search = search });
        Training training = store.Load(problem, search, context.Log) ?? new Training(problem, search);

        // A run that was stopped while it spent a time has gone beyond the budget in its experiment.toml.
        if (training.BudgetUsed > (search.Budget ?? 0) && folder.ReadExperiment().Search.Budget == search.Budget)
        {
            context.Log.Information("{Folder:l} was stopped during --for, and now ends where it stands. Add --for to go on", folder.Path);
            training = store.Load(problem, search with { Budget = training.BudgetUsed }, Serilog.Core.Logger.None)!;
        }

        RunLength.RequireNotBeyond(folder, training);
        if (time is not null && training.Generation == 0 && FinishedRun.LastResult(folder, experiment)?.Budget is { } used)
        {
            throw new BadInputException(
                $"The checkpoints of {folder.Path} are gone, so it must start again, and --for might end it short of where it was. " +
                $"Set a search.budget of {used} or more instead.");
        }

        return training;
    }

    /// <summary>Marks the folder as unfinished.</summary>
    private static void Begin(RunFolder folder, Experiment experiment, Training training, RunContext context)
    {
        if (training.Generation > 0)
            context.Log.Information("Resuming {Folder:l} after generation {Generation}", folder.Path, training.Generation);
        else if (!folder.HasCheckpoints && folder.GenerationsSaved() > 0)
            context.Log.Warning("The checkpoints of {Folder:l} are gone, so its search starts again from the beginning", folder.Path);

        FinishedRun.Reopen(folder);
        FileUpdates.Write(folder.ExperimentPath, experiment.ToToml());
        (int generations, int starts) =
            experiment.Search.LeavesOutOrdinarySearch ? (0, Math.Max(1, training.StartsBegun)) : (experiment.Search.Generations, 0);
        context.Progress.Plan(folder.Path, generations, training.OrdinaryGenerations, experiment.Goal.Name, starts);
    }

    private static Result Finish(RunFolder folder, Experiment experiment, Training training, TimeSpan elapsed, EvaluationMemory? calls)
    {
        TrainingOutcome outcome = training.Outcome!;
        Experiment champion = experiment with { Parameters = outcome.Champion };
        Result validated = champion.ResultOf(champion.Measurement(), outcome.Validation);
        if (calls is not null) validated = validated.Counting(calls);
        long rejectedEvents = outcome.Rejected.Sum(rejection => EventsOf(rejection, experiment));
        ExplorationSummary? exploration = training.BudgetUsed is null ? null : new ExplorationSummary(
            Starts: training.Snapshot().Begun,
            Generations: training.Generation - training.OrdinaryGenerations,
            outcome.ChampionStart,
            FinishedRun.StoreRunnersUp(folder, experiment, outcome.RunnersUp));
        return FinishedRun.Store(folder, champion, validated with
        {
            Events = outcome.Cost + rejectedEvents + validated.Events,
            Seconds = Math.Round(elapsed.TotalSeconds, 3),
            Warnings =
            [
                .. experiment.WarningsOfStart(),
                .. validated.Warnings,
                .. validated.WarningsOfSearch(),
                .. calls is null ? TrainingWarnings.OfRunaways(training, validated.Stable) : [],
                .. TrainingWarnings.OfLength(training),
            ],
            Generations = training.OrdinaryGenerations,
            Budget = training.BudgetUsed,
            Exploration = exploration,
            ExperimentDigest = RunIdentity.OfResult(experiment),
        });
    }

    private static long EventsOf(Rejection rejection, Experiment experiment) =>
        (experiment with { Parameters = rejection.Candidate.Genome }).Measurement().Read(rejection.Validation).Events;
}
