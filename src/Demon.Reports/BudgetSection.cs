using Demon.Evolution;
using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Scenarios;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using static Demon.Reports.Notation;

namespace Demon.Reports;

/// <summary>What the starts of a budget add to the section on a training, whatever its scenario.</summary>
internal static class BudgetSection
{
    private const int RowsShown = 8;

    /// <summary>The history for a learning curve. The best and the median of a block of wild starts have no place in one.</summary>
    public static GenerationRecord[] AsOneSearch(IEnumerable<GenerationRecord> history) =>
        [.. history.Select(record => record.Starts == 0 ? record : record with { Best = double.NaN, Median = double.NaN })];

    /// <summary>The history knows only what reviews have found. A start that had not ended may have shown more in the final.</summary>
    public static Point[] ScoresToTheEnd(IReadOnlyList<GenerationRecord> history, StartRecord? championStart)
    {
        Point[] scores = SearchFigures.Scores(history);
        if (scores.Length == 0 || championStart is not { State: StartState.Running, Value: not double.NaN }) return scores;
        return [.. scores, new Point(history[^1].Cost, championStart.Value)];
    }

    public static Section AddTo(Section training, IReadOnlyList<GenerationRecord> history, IReadOnlyList<StartRecord> starts, Result result)
    {
        if (result.Exploration is not { } explored || starts.Count == 0) return training;

        Headline validated = result.Headline();
        var figures = new SearchFigures(validated.Goal, validated.Ceiling);
        string first = result.Generations == 0 ? "the first guess" : "the ordinary search";
        string origin = explored.ChampionStart == 0 ? first : $"start {Count(explored.ChampionStart)}";
        int listed = starts.Count(start => start.Number > 0);
        string account =
            $"After {first}, which is start 0, the rest of the budget went to {Counted(explored.Starts, "start")}. " +
            $"The rows of history.csv after generation {Count(result.Generations ?? 0)} are theirs. The champion is from {origin}. " +
            $"The table has the best starts, and starts.csv has {(listed < explored.Starts ? $"{Count(listed)} of them" : "all")}.";
        Point[] scores = ScoresToTheEnd(history, starts.FirstOrDefault(start => start.Number == explored.ChampionStart));
        IEnumerable<StartRecord> best = StartsTable.BestFirst(starts, validated.Goal).Take(RowsShown);
        var table = new Table(StartsTable.Columns(validated.Goal), [.. best.Select(start => StartsTable.Cells(start, searching: false))]);
        return training with
        {
            Paragraphs = [.. training.Paragraphs, account],
            Tables = [.. training.Tables, table],
            Figures = [figures.BestSoFar(scores, validated), figures.Starts(starts), .. training.Figures],
        };
    }
}
