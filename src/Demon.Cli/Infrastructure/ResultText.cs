using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;

namespace Demon.Cli.Infrastructure;

/// <summary>Results for a person to read, in aligned columns.</summary>
internal static class ResultText
{
    /// <summary>A line for each quantity, and then the further lines.</summary>
    public static string Of(Result result, params IEnumerable<(string Name, string Value)> further)
    {
        string effort = FormattableString.Invariant($"{result.Events:N0} in {result.Seconds:0.0} s");
        return Of([.. result.Lines(), ("events", effort), .. further]);
    }

    /// <summary>What a budget's starts found; nothing for a run without any.</summary>
    public static IEnumerable<(string Name, string Value)> BudgetLines(Result result, RunFolder folder)
    {
        if (result.Exploration is not { } explored) yield break;
        string first = result.Generations == 0 ? "the first guess" : "the ordinary search";
        string Origin(int start) => start == 0 ? first : $"start {start}";
        yield return ("budget", $"--set search.budget={result.Budget} repeats this result");
        yield return ("starts", $"{explored.Starts}; the champion is from {Origin(explored.ChampionStart)}");
        foreach (RunnerUp kept in explored.RunnersUp)
            yield return ("runner-up", $"about {NumberText.Rounded(kept.Value, 4)}, from {Origin(kept.Start)}: {folder.Inside(kept.File)}");
    }

    public static string Of(IEnumerable<(string Name, string Value)> lines) =>
        Columns([.. lines.Select(line => (string[])[line.Name, line.Value])]);

    public static string Columns(IReadOnlyList<string[]> rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length) + 2)];
        string Line(string[] row) => string.Concat(row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd() + "\n";
        return string.Concat(rows.Select(Line));
    }
}
