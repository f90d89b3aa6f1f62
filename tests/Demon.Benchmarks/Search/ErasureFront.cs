using Demon.Experiments.Runs;
using Demon.Reports.Figures;
using Demon.Systems;

namespace Demon.Benchmarks.Search;

/// <summary>
/// Plots failures against work for finished runs of the erasure preset. Its arguments are the SVG file and their folders.
/// </summary>
internal static class ErasureFront
{
    public static async Task RunAsync(string[] arguments)
    {
        PotentialResult[] results =
            [.. arguments[1..].Select(folder => PotentialScenario.Instance.ReadResult(new RunFolder(folder).ResultPath))];
        Point[] Points(bool budgeted) =>
        [
            .. results.Where(result => result.Stable && result.Budget.HasValue == budgeted)
                .Select(result => new Point(result.WorkDone!.Value, result.Failure!.Value, result.FailureError!.Value)),
        ];
        Series[] series =
        [
            new("one search", Mark.Dots, Ink.Blue, Points(budgeted: false)),
            new("with a budget", Mark.Dots, Ink.Green, Points(budgeted: true)),
            new("NESTbench25", Mark.Rings, Ink.Vermilion, [new Point(7.34, 0.0014, 0.00004)]),
        ];
        using var drawing = new Drawing(new Figure(
            "erasure", "Erasure in half a period", "", new("work done (kT)"), new("failure", Log: true),
            [.. series.Where(one => one.Points.Count > 0)]));
        await File.WriteAllTextAsync(arguments[0], drawing.Svg());
    }
}
