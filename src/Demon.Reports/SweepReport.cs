using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Serilog;
using static Demon.Reports.Notation;

namespace Demon.Reports;

/// <summary>
/// A sweep's plot and table. Results are drawn against the first varied key, with a curve for each setting of the others.
/// </summary>
internal static class SweepReport
{
    public const int MostPanels = 12;

    private const int CurvesInPanel = 6;

    /// <summary>Writes the sweep's own report and those of its points. A failure is a warning.</summary>
    public static void Write(SweepFolder folder, SweepGrid grid, IReadOnlyList<SweepRow> rows, ParallelOptions parallel, ILogger log)
    {
        string name = RunReport.NameOf(folder.Path);
        RunReport.WarnOnFailure(folder.Path, log, () => Publication.WriteAll(Page(name, grid.Goal(), grid.Keys, rows), folder.Path, log));
        RunReport.WriteEach(folder, rows, parallel, log);
    }

    public static Page Page(string name, Goal goal, IReadOnlyList<string> keyNames, IReadOnlyList<SweepRow> rows)
    {
        Figure[] panels = [.. Panels(goal, keyNames, rows).Take(MostPanels + 1)];
        List<string> warnings = [];
        int missing = rows.Count(row => row.Result?.Stable != true);
        if (missing > 0) warnings.Add($"{missing} of {rows.Count} points have no {goal.Name}, because they failed or are unstable.");
        int unmet = rows.Count(row => row.Result is { Stable: true } result && result.Unmet() is not null);
        if (unmet > 0) warnings.Add($"{unmet} of {rows.Count} points do not meet their requirements. The table says which.");
        if (panels.Length > MostPanels)
            warnings.Add($"Only the first {MostPanels * CurvesInPanel} curves are drawn. The table has every point.");

        Figure[] figures = [.. TradeOffs.Of(goal, keyNames, rows), .. panels.Take(MostPanels)];
        return new(name, $"A sweep over {string.Join(", ", keyNames)}. Each point's folder has a report of its own.",
        [
            new(Capitalised(goal.Name)) { Warnings = warnings, Figures = figures },
            new("Points") { Tables = [TableOf(goal, keyNames, rows)] },
        ]);
    }

    /// <summary>The plots of the points that have a result, a few curves to each.</summary>
    public static IEnumerable<Figure> Panels(Goal goal, IReadOnlyList<string> keyNames, IReadOnlyList<SweepRow> rows)
    {
        Key[] keys = [.. keyNames.Select(key => KnownKeys.Find(key, SweepFolder.GridName))];

        // Seeds repeat one experiment, so they share a curve, and take the axis only if nothing else is varied.
        int[] places = [.. Enumerable.Range(0, keys.Length).Where(i => keys[i] != SearchKeys.Seed).DefaultIfEmpty(0)];
        string CurveOf(SweepRow row) => string.Join(", ", places.Skip(1).Select(i => $"{keys[i].Leaf} = {row.Point.Values[i]}"));
        return rows.GroupBy(CurveOf).Chunk(CurvesInPanel)
            .Select((curves, i) => Panel(i == 0 ? "sweep" : $"sweep-{i + 1}", goal, keys[places[0]], places[0], curves));
    }

    private static Figure Panel(string name, Goal goal, Key key, int place, IGrouping<string, SweepRow>[] curves)
    {
        string[] values = [.. curves.SelectMany(curve => curve).Select(row => row.Point.Values[place]).Distinct()];
        double[] numbers = [.. values.Select(NumberText.Parse).OfType<double>()];
        bool numeric = numbers.Length == values.Length && (key != SearchKeys.Seed || values.Length > 20);
        Dictionary<string, int> indexes = values.Index().ToDictionary(value => value.Item, value => value.Index);
        double Position(SweepRow row)
        {
            int index = indexes[row.Point.Values[place]];
            return numeric ? numbers[index] : index;
        }

        List<Series> series = [];
        bool alone = curves.Length == 1;
        foreach ((int i, IGrouping<string, SweepRow> curve) in curves.Index())
        {
            (double X, Headline Y)[] done =
                [.. curve.Where(row => row.Result is not null).OrderBy(Position).Select(row => (Position(row), row.Result!.Headline()))];
            bool joined = numeric && done.DistinctBy(point => point.X).Count() == done.Length;
            Point[] measured = [.. done.Select(point => new Point(point.X, point.Y.Value ?? double.NaN, point.Y.Error ?? double.NaN))];
            series.Add(new(alone ? "trained" : curve.Key, joined ? Mark.JoinedDots : Mark.Dots, Series.InkAt(i), measured));

            if (done.Any(point => point.Y.Ceiling is null)) continue;
            Point[] ceiling = [.. done.Select(point => new Point(point.X, point.Y.Ceiling!.Value)).Distinct()];
            series.Add(new($"ceiling {curve.Key}".Trim(), Mark.Dashed, alone ? Ink.Black : Series.InkAt(i), ceiling) { InLegend = alone });
        }

        string caption = "The champion of each training, measured on new noise.";
        if (series.Count > curves.Length) caption += " Dashed lines join the ceilings.";
        if (curves is [{ Key.Length: > 0 } only]) caption += $" Here {only.Key}.";
        Axis x = numeric ? NumericAxis(key, numbers) : new(key.Name) { Categories = values };
        return new(name, $"Trained {goal.Name}", caption, x, new(goal.Label), series);
    }

    private static Axis NumericAxis(Key key, double[] numbers) =>
        new(key.Unit is null ? key.Name : $"{key.Name} ({key.Unit})", Log: numbers.Min() > 0 && numbers.Max() > 30 * numbers.Min());

    private static Table TableOf(Goal goal, IReadOnlyList<string> keys, IReadOnlyList<SweepRow> rows)
    {
        NumberFormat format = NumberFormat.Typeset;
        Headline[] headlines = [.. rows.Select(row => row.Result?.Headline()).OfType<Headline>()];
        List<(string Title, Func<Headline, string?> Cell)> further = [];
        if (headlines.Any(headline => headline.Ceiling is not null))
            further.Add(((goal with { Name = "Ceiling" }).Label, headline => headline.CeilingText(format)));
        if (headlines.FirstOrDefault(headline => headline.InSi is not null)?.InSi is { } si)
        {
            further.Add((Capitalised(goal.Name), headline => format.Si(headline.InSi?.Value, si.Unit)));
            if (si.Ceiling is not null) further.Add(("Ceiling", headline => format.Si(headline.InSi?.Ceiling, si.Unit)));
        }

        string[] Cells(SweepRow row)
        {
            Headline? headline = row.Result?.Headline();
            IEnumerable<string> cells = further.Select(column => (headline is null ? null : column.Cell(headline)) ?? "");
            return [.. row.Point.Values, row.Result?.Cell(format) ?? $"failed: {row.Error}", .. cells, row.Point.Folder];
        }

        return new([.. keys, Capitalised(goal.Label), .. further.Select(column => column.Title), "Folder"], [.. rows.Select(Cells)]);
    }
}
