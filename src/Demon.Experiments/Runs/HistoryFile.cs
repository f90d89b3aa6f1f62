using System.Globalization;
using Demon.Evolution;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
using nietras.SeparatedValues;

namespace Demon.Experiments.Runs;

/// <summary>history.csv: a row for each generation. Its third column is named after the experiment's goal.</summary>
internal static class HistoryFile
{
    private const int MaxBytes = 1 << 30;
    private const int GoalColumn = 2;

    public static string Format(IEnumerable<GenerationRecord> history, Goal goal) => Csv.Format(
        ["generation", "events", goal.Name, "best", "median", "mutation", "diverged"],
        history.Select(row => (object?[])[row.Generation, row.Cost, row.Incumbent, row.Best, row.Median, row.Mutation, row.Diverged]));

    public static List<GenerationRecord> Read(string path)
    {
        using SepReader reader = Sep.New(',').Reader().FromText(TextFile.Read(path, MaxBytes));
        List<GenerationRecord> history = [];
        foreach (SepReader.Row row in reader)
        {
            history.Add(new GenerationRecord(
                (int)Number(row["generation"]), (long)Number(row["events"]), Number(row[GoalColumn]), Number(row["best"]),
                Number(row["median"]), Number(row["mutation"]), (int)Number(row["diverged"])));
        }

        return history;
    }

    /// <summary>0 for a file that is missing, or that another program keeps to itself.</summary>
    public static int CountRows(string path)
    {
        try
        {
            return File.ReadLines(path).Count(line => line.Length > 0 && char.IsAsciiDigit(line[0]));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return 0;
        }
    }

    private static double Number(SepReader.Col cell) =>
        cell.Span.IsEmpty ? double.NaN : double.Parse(cell.Span, CultureInfo.InvariantCulture);
}
