using Demon.Evolution;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;

namespace Demon.Experiments.Sweeps;

/// <summary>How one point ended: with a result, or with the reason why it has none.</summary>
internal sealed record SweepRow(SweepPoint Point, Result? Result, string? Error = null);

/// <summary>Trains the points of a grid side by side on one pool.</summary>
internal static class Sweep
{
    /// <summary>The grid with section.key=VALUE laid over every point, as far as a resumed run allows.</summary>
    public static SweepGrid Change(SweepGrid grid, IReadOnlyList<string> overrides)
    {
        if (Overrides.Parse(overrides).Settings.FirstOrDefault(setting => grid.Keys.Contains(setting.Key.Name)) is { } varied)
            throw varied.Refusal("is varied by this sweep, so it cannot be set for all of its points.");
        return overrides.Count == 0 ? grid : grid with
        {
            Points = [.. grid.Points.Select(point => point with { Experiment = Resumption.Change(point.Resolve(), overrides).ToToml() })],
        };
    }

    /// <summary>Trains or resumes every point and writes sweep.csv, also when interrupted. The caller holds the folder's lock.</summary>
    /// <param name="folder">Where the grid and the runs go.</param>
    /// <param name="grid">The points.</param>
    /// <param name="atOnce">How many trainings keep the pool busy; fewer are run if their genomes would fill the memory.</param>
    /// <param name="context">Where they compute.</param>
    public static async Task<SweepRow[]> RunAsync(SweepFolder folder, SweepGrid grid, int atOnce, RunContext context)
    {
        SweepRow[] rows = [.. grid.Points.Select(point => new SweepRow(point, null, "not finished"))];

        // A new sweep can be resumed from here on. A stored grid is replaced only once every point has accepted the change.
        bool isNew = !SweepFolder.Holds(folder.Path);
        if (isNew)
        {
            folder.WriteGrid(grid);
            context.Files.TryWrite(folder.TablePath, SweepTable.Format(grid, rows));
        }

        SweepGrid stored = isNew ? grid : folder.ReadGrid();
        foreach ((SweepPoint point, SweepPoint before) in grid.Points.Zip(stored.Points))
        {
            context.Interruption.ThrowIfCancellationRequested();
            RunFolder run = folder.RunOf(point);
            Experiment planned = point.Resolve();
            Experiment experiment = PointExtensions.KeepingOwnWork(run, planned, before);
            bool lowered = point.Experiment != before.Experiment && IsShorter(planned.Search, before.Resolve().Search);
            RunLength.RequireNotBeyond(run, lowered ? planned : experiment);
            if (experiment.Differences(planned).ToArray() is [_, ..] raised)
                context.Log.Information("{Point:l} keeps its own higher {Keys:l}", point.Folder, string.Join<Key>(" and ", raised));
            context.Progress.Plan(run.Path, experiment.Search.Generations, goal: experiment.Goal.Name);
            context.Progress.PlanBudget(run.Path, experiment.Search.Budget);
            int genes = experiment.Search.Population * experiment.ParameterCount;
            atOnce = Math.Clamp(SearchSettings.MaxGenes / 4 / genes, 1, atOnce);
        }

        if (!isNew) folder.WriteGrid(grid);
        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = atOnce, CancellationToken = context.Interruption };
            await Parallel.ForAsync(0, rows.Length, options, async (i, _) =>
                rows[i] = await TrainAsync(folder, grid, grid.Points[i], stored.Points[i], context));
        }
        finally
        {
            context.Files.TryWrite(folder.TablePath, SweepTable.Format(grid, rows));
        }

        return rows;
    }

    private static bool IsShorter(SearchSettings now, SearchSettings before) =>
        now.Generations < before.Generations || (now.Budget ?? 0) < (before.Budget ?? 0);

    private static async Task<SweepRow> TrainAsync(
        SweepFolder folder, SweepGrid grid, SweepPoint point, SweepPoint before, RunContext context)
    {
        string name = $"{point.Folder} ({string.Join(", ", grid.Keys.Zip(point.Values, (key, value) => $"{key} = {value}"))})";
        try
        {
            RunFolder run = folder.RunOf(point);
            Result result = await Run.TrainOrResumeAsync(run, PointExtensions.KeepingOwnWork(run, point.Resolve(), before), context);
            Headline headline = result.Headline();
            string outcome = headline.Value is { } value ? $"{headline.Goal.Name} {NumberText.Rounded(value)}" : "unstable";
            context.Log.Information("{Point:l}: {Outcome:l}", name, outcome);
            foreach (string warning in result.Warnings) context.Log.Warning("{Point:l}: {Warning:l}", point.Folder, warning);
            return new SweepRow(point, result);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            context.Log.Error("{Point:l} failed: {Reason:l}", name, error.Message);
            context.Progress.End(folder.RunOf(point).Path);
            return new SweepRow(point, null, error.Message);
        }
    }
}
