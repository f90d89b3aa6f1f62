using Demon.Evolution;
using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Scenarios;
using Demon.Reports.Figures;
using static Demon.Reports.Notation;

namespace Demon.Reports;

/// <summary>How a search has gone, for any scenario. Reports and the live page share these figures.</summary>
/// <param name="goal">What the scores are.</param>
/// <param name="ceiling">The best possible score, if it is known.</param>
internal sealed class SearchFigures(Goal goal, double? ceiling)
{
    /// <summary>A curve keeps the highest and the lowest score in each of this many columns.</summary>
    private const int Columns = 400;

    /// <summary>The best protocol's score in each generation that has one, against the events spent.</summary>
    public static Point[] Scores(IEnumerable<GenerationRecord> history) =>
        [.. history.Where(record => double.IsFinite(record.Incumbent)).Select(record => new Point(record.Cost, record.Incumbent))];

    /// <param name="scores">In order of events.</param>
    /// <param name="validated">The result, once the run has finished.</param>
    /// <param name="detail">A range of events that the reader has zoomed into. Nothing in it is left out for being far worse.</param>
    public Figure BestSoFar(IReadOnlyList<Point> scores, Headline? validated, (double From, double To)? detail = null)
    {
        // Only a beginning is left out. A later plunge is news.
        int skipped = detail is null ? scores.Take(scores.Count / 4).TakeWhile(score => IsFarWorse(score.Y, scores[^1].Y)).Count() : 0;
        Point[] shown = Thin(scores, skipped, detail);
        List<Series> series = [new("best so far", Mark.Line, Ink.Blue, shown)];
        string caption = $"The search's own score of its best protocol; {(goal.MoreIsBetter ? "higher" : "lower")} is better. " +
            $"It comes from short samples, so it scatters{(ceiling is null ? "" : ", even past the ceiling")}.";
        if (validated?.Value is { } value && scores is [.., var last])
        {
            series.Add(new("champion", Mark.Dots, Ink.Vermilion, [new(last.X, value, validated.Error ?? double.NaN)]));
            caption += " The champion is measured on noise that took no part in the search.";
        }

        if (skipped > 0) caption += $" Left out for being far worse: {Counted(skipped, "score")} at the beginning.";
        return new("best-so-far", "Best so far", caption, new("events spent", Min: 0), AxisFor(shown), [.. series, .. Ceiling()]);
    }

    public Figure Starts(IReadOnlyList<StartRecord> starts)
    {
        double best = StartsTable.BestFirst(starts, goal)[0].Value;
        StartRecord[] shown = [.. starts.Where(start => double.IsFinite(start.Value) && !IsFarWorse(start.Value, best))];
        IEnumerable<Series> series = shown.GroupBy(KindOf).OrderBy(kind => kind.Key.Order).Select(kind =>
            new Series(kind.Key.Label, kind.Key.Mark, kind.Key.Ink, [.. kind.Select(PointOf)]));

        string caption = "The best score of each start, in the order in which they began. The best of many scores is a little lucky.";
        if (shown.Length < starts.Count)
            caption += $" Left out for being far worse, or having no score yet: {Counted(starts.Count - shown.Length, "start")}.";
        Axis scores = AxisFor([.. shown.Select(PointOf)]);

        // Named ticks keep halves off the axis of a few starts.
        int highest = shown.Select(start => start.Number).DefaultIfEmpty().Max();
        var numbers = new Axis("start") { Categories = highest > 10 ? null : [.. Enumerable.Range(0, highest + 1).Select(i => Count(i))] };
        return new("starts", "Where each start ended", caption, numbers, scores, [.. series, .. Ceiling()]);
    }

    private static Point PointOf(StartRecord start) => new(start.Number, start.Value);

    private static (int Order, string Label, Mark Mark, Ink Ink) KindOf(StartRecord start) => start switch
    {
        { Number: 0 } => (3, "ordinary search", Mark.Dots, Ink.Orange),
        { State: StartState.Running } => (2, "not ended", Mark.Rings, Ink.Green),
        { Parent: null } => (0, "began afresh", Mark.Dots, Ink.Sky),
        { Parent: not null } => (1, "refined another", Mark.Dots, Ink.Blue),
    };

    /// <summary>Every spike survives, and so does the last score.</summary>
    private static Point[] Thin(IReadOnlyList<Point> scores, int first, (double From, double To)? detail)
    {
        double ColumnOf(Point point) => detail is (double from, double to) && point.X >= from && point.X <= to
            ? -1 - Math.Floor(Columns * (point.X - from) / (to - from))
            : Math.Floor(Columns * point.X / scores[^1].X);

        SortedSet<int> kept = [];
        for (int next = first; next < scores.Count;)
        {
            double column = ColumnOf(scores[next]);
            int lowest = next;
            int highest = next;
            for (next++; next < scores.Count && ColumnOf(scores[next]) == column; next++)
            {
                if (scores[next].Y < scores[lowest].Y) lowest = next;
                if (scores[next].Y > scores[highest].Y) highest = next;
            }

            kept.UnionWith([lowest, highest]);
        }

        if (first < scores.Count) kept.Add(scores.Count - 1);
        return [.. kept.Select(index => scores[index])];
    }

    private IEnumerable<Series> Ceiling() => ceiling is { } best ? [Series.Level("ceiling", best)] : [];

    /// <summary>A cost that falls by decades gets a logarithmic axis.</summary>
    private Axis AxisFor(Point[] points)
    {
        double least = points.Select(point => point.Y).DefaultIfEmpty().Min();
        return new(goal.Label, Log: !goal.MoreIsBetter && least > 0 && points.Any(point => point.Y > 30 * least));
    }

    /// <summary>Whether a score would flatten a figure of good ones. Random protocols can heat a system enormously.</summary>
    private bool IsFarWorse(double score, double good)
    {
        double size = Math.Max(Math.Abs(good), Math.Abs(ceiling ?? 0));
        if (goal.MoreIsBetter) return good - score > 1.25 * size;

        // A positive cost has the logarithmic axis to make room.
        return good != 0 && score - good > (good > 0 ? 1e4 : 10) * size;
    }
}
