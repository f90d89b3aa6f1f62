using System.Text.Json.Nodes;
using Demon.Experiments.Text;

namespace Demon.Experiments.Sweeps;

/// <summary>sweep.csv: a row for each point, with the varied keys and the fields of its result.</summary>
internal static class SweepTable
{
    private static readonly string[] NoCells = ["format", "held_back_by", "travel_ceiling_note", "margins"];

    public static string Format(SweepGrid grid, IReadOnlyList<SweepRow> rows)
    {
        // The columns do not depend on which points have finished.
        JsonObject blank = Json.Merge(grid.Points[0].Resolve().Scenario.BlankResult);
        string[] columns =
            [.. blank.Where(field => field.Value is not (JsonArray or JsonObject)).Select(field => field.Key).Except(NoCells)];

        object?[] Cells(SweepRow row)
        {
            JsonObject fields = row.Result is null ? [] : Json.Merge(row.Result);
            return [.. row.Point.Values, .. columns.Select(column => fields[column]?.ToString()), row.Point.Folder, row.Error];
        }

        return Csv.Format([.. grid.Keys, .. columns, "folder", "error"], rows.Select(Cells));
    }
}
