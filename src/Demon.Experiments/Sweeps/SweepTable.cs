using System.Text.Json.Nodes;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;

namespace Demon.Experiments.Sweeps;

/// <summary>sweep.csv: a row for each point, with the varied keys and the fields of its result.</summary>
internal static class SweepTable
{
    private static readonly string[] NoCells = ["format", "held_back_by", "travel_ceiling_note", "margins"];

    public static string Format(SweepGrid grid, IReadOnlyList<SweepRow> rows)
    {
        // These columns do not depend on which points have finished.
        JsonObject blank = Json.Merge(grid.Points[0].Resolve().Scenario.BlankResult);
        string[] columns =
            [.. blank.Where(field => field.Value is not (JsonArray or JsonObject)).Select(field => field.Key).Except(NoCells)];

        // What the user has named comes last, so the other columns keep their places.
        (string Name, Func<Result, object?> Cell)[] further = [.. Further([.. rows.Select(row => row.Result).OfType<Result>()])];

        object?[] Cells(SweepRow row)
        {
            JsonObject fields = row.Result is null ? [] : Json.Merge(row.Result);
            IEnumerable<object?> last = further.Select(column => row.Result is null ? null : column.Cell(row.Result));
            return [.. row.Point.Values, .. columns.Select(column => fields[column]?.ToString()), row.Point.Folder, row.Error, .. last];
        }

        return Csv.Format([.. grid.Keys, .. columns, "folder", "error", .. further.Select(column => column.Name)], rows.Select(Cells));
    }

    private static IEnumerable<(string Name, Func<Result, object?> Cell)> Further(Result[] results)
    {
        foreach (int place in Enumerable.Range(0, results.Select(result => result.Judged().Count).DefaultIfEmpty().Max()))
        {
            RequirementResult? Own(Result result) => result.Judged().ElementAtOrDefault(place);
            yield return ($"requirement_{place + 1}", result => Own(result)?.Value);
            yield return ($"requirement_{place + 1}_error", result => Own(result)?.Error);
            yield return ($"requirement_{place + 1}_met", result => Own(result) is { } own ? own.Met ? "true" : "false" : null);
        }

        foreach (string name in results.SelectMany(result => result.Named().Keys).Distinct())
        {
            yield return ($"measured.{name}", result => result.Named().GetValueOrDefault(name)?.Value);
            yield return ($"measured.{name}_error", result => result.Named().GetValueOrDefault(name)?.Error);
        }
    }
}
