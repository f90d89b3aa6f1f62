using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
using nietras.SeparatedValues;

namespace Demon.Experiments.Runs;

/// <summary>
/// starts.csv: a row for each of a budget's starts, which says where it ended. Its second column is named after the goal.
/// </summary>
internal static class StartsFile
{
    private const int GoalColumn = 1;

    public static string Format(IEnumerable<StartRecord> starts, Goal goal) => Csv.Format(
        ["start", goal.Name, "state", "refines", "population", "mutation", "generations", "events", "began", "ended"],
        starts.Select(start => (object?[])
        [
            start.Number, start.Value, start.State.ToString().ToLowerInvariant(), start.Parent, start.Population, start.Mutation,
            start.Generations, start.Cost, start.Began, start.Ended,
        ]));

    public static List<StartRecord> Read(string path)
    {
        using SepReader reader = Csv.Open(path);
        List<StartRecord> starts = [];
        foreach (SepReader.Row row in reader)
        {
            double parent = Csv.Number(row["refines"]);
            starts.Add(new StartRecord(
                Number: (int)Csv.Number(row["start"]),
                Parent: double.IsNaN(parent) ? null : (int)parent,
                Population: (int)Csv.Number(row["population"]),
                Mutation: Csv.Number(row["mutation"]),
                Began: (long)Csv.Number(row["began"]))
            {
                Value = Csv.Number(row[GoalColumn]),
                State = Enum.Parse<StartState>(row["state"].Span, ignoreCase: true),
                Generations = (int)Csv.Number(row["generations"]),
                Cost = (long)Csv.Number(row["events"]),
                Ended = (long)Csv.Number(row["ended"]),
            });
        }

        return starts;
    }
}
