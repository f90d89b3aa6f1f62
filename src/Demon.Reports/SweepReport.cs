using Demon.Experiments.Settings;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;
using Demon.Reports.Explaining;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Serilog;

namespace Demon.Reports;

/// <summary>A sweep's plot and table. Power is drawn against the first varied key, with a curve for each setting of the others.</summary>
internal static class SweepReport
{
    private const int CurvesInPanel = 6, MostPanels = 12;

    /// <summary>Writes the sweep's own report and those of its points. A failure is a warning.</summary>
    public static void Write(SweepFolder folder, SweepGrid grid, IReadOnlyList<SweepRow> rows, ParallelOptions parallel, ILogger log)
    {
        RunReport.Spare(folder.Path, log, () => Publication.WriteAll(Page(RunReport.NameOf(folder.Path), grid.Keys, rows), folder.Path, log));
        RunReport.WriteEach(folder, rows, parallel, log);
    }

    public static Page Page(string name, IReadOnlyList<string> keys, IReadOnlyList<SweepRow> rows)
    {
        // Seeds repeat one experiment, so they share a curve, and take the axis only if nothing else is varied.
        int[] places = [.. Enumerable.Range(0, keys.Count).Where(i => keys[i] != Key.Seed.Name).DefaultIfEmpty(0)];
        IGrouping<string, SweepRow>[][] panels = [.. rows
            .GroupBy(row => string.Join(", ", places.Skip(1).Select(i => $"{keys[i][(keys[i].IndexOf('.') + 1)..]} = {row.Point.Values[i]}")))
            .Chunk(CurvesInPanel)];
        int missing = rows.Count(row => row.Result?.Stable != true);
        string?[] warnings =
        [
            missing > 0 ? $"{missing} of {rows.Count} points have no power, because they failed or are unstable." : null,
            panels.Length > MostPanels ? $"Only the first {MostPanels * CurvesInPanel} curves are drawn. The table has every point." : null,
        ];
        return new(name, $"A sweep over {string.Join(", ", keys)}. Each point's folder has a report of its own.",
        [
            new("Power")
            {
                Warnings = [.. warnings.OfType<string>()],
                Figures = [.. panels.Take(MostPanels)
                    .Select((curves, i) => Panel(i == 0 ? "sweep" : $"sweep-{i + 1}", keys[places[0]], places[0], curves))],
            },
            new("Points") { Tables = [TableOf(keys, rows)] },
        ]);
    }

    private static Figure Panel(string name, string key, int place, IGrouping<string, SweepRow>[] curves)
    {
        string[] values = [.. curves.SelectMany(curve => curve).Select(row => row.Point.Values[place]).Distinct()];
        double[] numbers = [.. values.Select(NumberText.Parse).OfType<double>()];
        bool numeric = numbers.Length == values.Length && (key != Key.Seed.Name || values.Length > 20);
        double Position(SweepRow row) => Array.IndexOf(values, row.Point.Values[place]) is var i && numeric ? numbers[i] : i;
        Axis x = numeric ? new(key + UnitOf(key), Log: numbers.Min() > 0 && numbers.Max() > 30 * numbers.Min())
            : new(key) { Categories = values };

        List<Series> series = [];
        foreach ((int i, IGrouping<string, SweepRow> curve) in curves.Index())
        {
            SweepRow[] done = [.. curve.Where(row => row.Result is not null).OrderBy(Position)];
            Point[] ceiling = [.. done.Select(row => new Point(Position(row), row.Result!.Ceiling)).Distinct()];
            Mark mark = numeric && ceiling.Length == done.Length ? Mark.JoinedDots : Mark.Dots;
            Point[] power = [.. done.Select(row => row.Result!.PowerEstimate().At(Position(row)))];
            bool alone = curves.Length == 1;
            series.Add(new(alone ? "trained" : curve.Key, mark, Series.InkAt(i), power));
            series.Add(new($"ceiling {curve.Key}".Trim(), Mark.Dashed, alone ? Ink.Black : Series.InkAt(i), ceiling) { InLegend = alone });
        }

        string which = curves is [{ Key.Length: > 0 } only] ? $" Here {only.Key}." : "";
        return new(name, "Trained power", $"The champion of each training, measured on new noise. Dashed lines join the ceilings.{which}",
            x, new(Labels.Power), series);
    }

    private static string UnitOf(string key) =>
        key == Key.Interval.Name ? " (t_r)"
        : key == Key.Delay.Name || key == Key.BurnIn.Name ? " (intervals)"
        : key == Key.PositionNoise.Name || key == Key.Travel.Name || key == Key.Excursion.Name ? " (σ)"
        : key == Key.VelocityNoise.Name ? " (σω₀)"
        : key == Key.Frequency.Name ? " (Hz)"
        : key == Key.Temperature.Name ? " (K)"
        : key == Key.Stiffness.Name ? " (N/m)" : "";

    private static Table TableOf(IReadOnlyList<string> keys, IReadOnlyList<SweepRow> rows)
    {
        bool watts = rows.Any(row => row.Result?.CeilingWatts is not null);
        string[] InSi(params double?[] values) => watts ? [.. values.Select(value => SiUnits.Format(value, "W") ?? "")] : [];
        return new([.. keys, "Power (kT/t_r)", "Ceiling (kT/t_r)", .. watts ? ["Power", "Ceiling"] : (string[])[], "Folder"],
        [
            .. rows.Select(row => (string[])
            [
                .. row.Point.Values,
                row.Result is null ? $"failed: {row.Error}" : row.Result.Stable ? row.Result.PowerEstimate().Text() : "unstable",
                Notation.Number(row.Result?.Ceiling ?? double.NaN, row.Result?.Digits() ?? 1),
                .. InSi(row.Result?.PowerWatts, row.Result?.CeilingWatts), row.Point.Folder,
            ]),
        ]);
    }
}
