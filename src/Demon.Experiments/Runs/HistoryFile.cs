using Demon.Evolution;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
using nietras.SeparatedValues;

namespace Demon.Experiments.Runs;

/// <summary>
/// history.csv: a row for each generation. Its third column is named after the experiment's goal. Once a budget's starts have begun, a
/// last column says how many began in each block of stints.
/// </summary>
internal static class HistoryFile
{
    private const int GoalColumn = 2;
    private const string Starts = "starts";

    public static bool HasStarts(IReadOnlyList<GenerationRecord> history) => history is [.., { Starts: > 0 }];

    /// <summary>The header, and the rows after the first few that are skipped.</summary>
    public static string Format(IReadOnlyList<GenerationRecord> history, Goal goal, int skipped = 0)
    {
        string[] header = ["generation", "events", goal.Name, "best", "median", "mutation", "diverged", Starts];
        int columns = HasStarts(history) ? header.Length : header.Length - 1;
        IEnumerable<object?[]> rows = history.Skip(skipped).Select(row =>
            (object?[])[row.Generation, row.Cost, row.Incumbent, row.Best, row.Median, row.Mutation, row.Diverged, row.Starts]);
        return Csv.Format(header[..columns], rows.Select(cells => cells.Take(columns)));
    }

    public static List<GenerationRecord> Read(string path)
    {
        using SepReader reader = Csv.Open(path);
        return Read(reader);
    }

    public static List<GenerationRecord> Read(SepReader reader)
    {
        bool hasStarts = reader.Header.ColNames.Contains(Starts);
        List<GenerationRecord> history = [];
        foreach (SepReader.Row row in reader)
        {
            history.Add(new GenerationRecord(
                Generation: (int)Csv.Number(row["generation"]),
                Cost: (long)Csv.Number(row["events"]),
                Incumbent: Csv.Number(row[GoalColumn]),
                Best: Csv.Number(row["best"]),
                Median: Csv.Number(row["median"]),
                Mutation: Csv.Number(row["mutation"]),
                Diverged: (int)Csv.Number(row["diverged"]),
                Starts: hasStarts ? (int)Csv.Number(row[Starts]) : 0));
        }

        return history;
    }

    /// <summary>
    /// The rows of the ordinary search, and all. None for a file that is missing, or that another program keeps to itself.
    /// </summary>
    public static (int Ordinary, int All) CountRows(string path)
    {
        try
        {
            string[] lines = File.ReadAllLines(path);
            bool hasStarts = lines is [var header, ..] && header.EndsWith(Starts, StringComparison.Ordinal);
            string[] rows = Array.FindAll(lines, line => line.Length > 0 && char.IsAsciiDigit(line[0]));
            return (rows.Count(row => !hasStarts || row is [.., ',' or ';', '0']), rows.Length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return (0, 0);
        }
    }
}
