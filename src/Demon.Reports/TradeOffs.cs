using Demon.Experiments.Scenarios;
using Demon.Experiments.Sweeps;
using Demon.Reports.Figures;

namespace Demon.Reports;

/// <summary>Draws what a sweep gives up for what: its goal against each requirement, and the parts of a goal against each other.</summary>
internal static class TradeOffs
{
    private const int MostFigures = 4;

    public static IEnumerable<Figure> Of(Goal goal, IReadOnlyList<string> keys, IReadOnlyList<SweepRow> rows)
    {
        Result[] results = [.. rows.Select(row => row.Result).OfType<Result>().Where(result => result.Stable && result.Unmet() is null)];
        if (results.Length < 2) return [];
        static MeasuredValue OfGoal(Result result) => new(result.Headline().Value, result.Headline().Error);
        static MeasuredValue? OfRequirement(Result result, int place) =>
            result.Judged().ElementAtOrDefault(place) is { } own ? new(own.Value, own.Error) : null;
        static Side Part(string name) => new(name, result => result.PartsOfGoal().GetValueOrDefault(name));

        string[] parts = [.. results[0].PartsOfGoal().Keys];
        static Side Required(RequirementResult own, int place) => new(MeasuredSide(own.Text), result => OfRequirement(result, place));
        IEnumerable<(Side X, Side Y)> pairs =
        [
            .. results[0].Judged().Select(Required).Select(side => (side, new Side(goal.Label, OfGoal))),
            .. parts.Skip(1).Select(name => (Part(name), Part(parts[0]))),
        ];
        return pairs.Where(pair => Varies(pair.X, results)).Take(MostFigures)
            .Select((pair, i) => Draw(i == 0 ? "trade-off" : $"trade-off-{i + 1}", pair.X, pair.Y, results, keys));
    }

    /// <summary>A requirement's value is that of its left side, unless that is a number.</summary>
    private static string MeasuredSide(string requirement)
    {
        string[] sides =
            requirement.Split(['<', '>', '=', '≤', '≥'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return sides[0].Any(char.IsLetter) ? sides[0] : sides[^1];
    }

    /// <summary>There is no trade-off with a value that differs between the points by chance alone.</summary>
    private static bool Varies(Side side, Result[] results)
    {
        MeasuredValue[] known = [.. results.Select(side.Of).OfType<MeasuredValue>().Where(own => own.Value is not null)];
        return known.Max(own => own.Value) - known.Min(own => own.Value) > 2 * Headline.Significant * known.Max(own => own.Error ?? 0);
    }

    private static Figure Draw(string name, Side x, Side y, Result[] results, IReadOnlyList<string> keys)
    {
        Point PointOf(Result result) =>
            new(x.Of(result)?.Value ?? double.NaN, y.Of(result)?.Value ?? double.NaN, y.Of(result)?.Error ?? double.NaN);
        Point[] points = [.. results.Select(PointOf).OrderBy(point => point.X)];
        Series series = new("trained", keys.Count == 1 ? Mark.JoinedDots : Mark.Dots, Ink.Blue, points) { InLegend = false };
        string caption = $"What each training that met its requirements reached, as {string.Join(" and ", keys)} varied.";
        Axis across = new(x.Label, Log: points[0].X > 0 && points[^1].X > 30 * points[0].X);
        return new(name, "The trade-off", caption, across, new(y.Label), [series]);
    }

    private sealed record Side(string Label, Func<Result, MeasuredValue?> Of);
}
