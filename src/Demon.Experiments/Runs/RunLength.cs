using Demon.Evolution;
using Demon.Experiments.Scenarios;

namespace Demon.Experiments.Runs;

/// <summary>A run can only grow. These checks refuse generations and budgets that do not continue what it has done.</summary>
internal static class RunLength
{
    /// <summary>By the folder's files, which speak even where the checkpoints are gone.</summary>
    public static void RequireNotBeyond(RunFolder folder, Experiment experiment)
    {
        Result? last = FinishedRun.LastResult(folder, experiment);
        int generations = Math.Max(last?.Generations ?? 0, folder.GenerationsSaved());
        int? fixedGenerations = last is { Budget: not null, Generations: > 0 } ? last.Generations : null;
        Require(folder, experiment.Search, generations, last?.Budget, fixedGenerations);
    }

    /// <summary>By its last checkpoint.</summary>
    public static void RequireNotBeyond(RunFolder folder, Training training) =>
        Require(folder, training.Settings, training.OrdinaryGenerations, training.BudgetUsed, training.FixedGenerations);

    private static void Require(RunFolder folder, SearchSettings search, int generations, long? budgetUsed, int? fixedGenerations)
    {
        if (fixedGenerations is { } kept && kept != search.Generations && !search.StopsWhenConverged)
        {
            throw new BadInputException(
                $"search.generations must stay {kept}: the starts in {folder.Path} build on that search. Raise search.budget instead.");
        }

        if (generations > search.Generations)
        {
            throw new BadInputException(
                $"search.generations cannot be {search.Generations}: {folder.Path} has run {generations} already. " +
                "It counts from the start of the run.");
        }

        if (budgetUsed > (search.Budget ?? 0))
        {
            throw new BadInputException(
                $"search.budget cannot be {search.Budget ?? 0}: {folder.Path} has come as far as a budget of {budgetUsed} already. " +
                "It counts from the start of the run, so give at least that.");
        }
    }
}
