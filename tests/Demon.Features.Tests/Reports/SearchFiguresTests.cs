using CsCheck;
using Demon.Evolution;
using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Scenarios;
using Demon.Reports;
using Demon.Reports.Figures;

namespace Demon.Features.Tests.Reports;

public sealed class SearchFiguresTests
{
    private static readonly Goal Power = new("power", "kT/t_r", MoreIsBetter: true);
    private static readonly Goal Failure = new("failure", "", MoreIsBetter: false);

    [Fact]
    public void A_long_curve_is_thinned_to_its_own_points_and_keeps_its_extremes_and_its_end() =>
        Gen.Select(Gen.Int[1, 5000], Gen.Int).Check(30, sample =>
        {
            var random = new Random(sample.Item2);
            Point[] scores = [.. Enumerable.Range(1, sample.Item1).Select(i => new Point((double)i * i, 1 + random.NextDouble()))];
            IReadOnlyList<Point> shown = new SearchFigures(Power, 2).BestSoFar(scores, null).Series[0].Points;
            Assert.InRange(shown.Count, 1, 802);
            Assert.Equal(scores.Intersect(shown), shown);
            Assert.Subset(shown.ToHashSet(), new HashSet<Point> { scores.MinBy(p => p.Y), scores.MaxBy(p => p.Y), scores[^1] });
        });

    [Fact]
    public void A_zoom_into_100000_generations_shows_every_one_of_its_own()
    {
        Point[] scores = [.. Enumerable.Range(1, 100_000).Select(i => new Point(i, 2 + Math.Sin(i)))];
        IReadOnlyList<Point> shown = new SearchFigures(Power, 3).BestSoFar(scores, null, (50_001, 50_300)).Series[0].Points;
        Assert.Equal(scores[50_000..50_300], shown.Where(point => point.X is >= 50_001 and <= 50_300));
    }

    [Fact]
    public void A_wild_beginning_is_left_out_with_a_word_and_a_later_plunge_is_not()
    {
        double[] powers = [-1e6, -40, 0.1, 0.8, -3, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9];
        Figure figure = new SearchFigures(Power, 0.96).BestSoFar([.. powers.Select((power, i) => new Point(i + 1, power))], null);
        Assert.Equal(powers[2..], figure.Series[0].Points.Select(point => point.Y));
        Assert.Contains("2 scores at the beginning", figure.Caption);
    }

    [Fact]
    public void The_curve_rises_to_a_champion_that_only_the_final_has_scored()
    {
        GenerationRecord[] history = [new(1, 100, 0.8, 0.8, 0.7, 1, 0, 0), new(2, 200, 0.82, 0.5, 0.1, 1, 0, 9)];
        var start = new StartRecord(3, null, 8, 1, 100) { Value = 0.92 };
        Figure figure = new SearchFigures(Power, 0.96).BestSoFar(BudgetSection.ScoresToTheEnd(history, start), null);
        Assert.Equal([0.8, 0.82, 0.92], figure.Series[0].Points.Select(point => point.Y));
        Assert.Equal(2, BudgetSection.ScoresToTheEnd(history, start with { State = StartState.Converged }).Length);
    }

    [Theory]
    [InlineData(2, "2 starts")]
    [InlineData(900, "2 of at least 900 starts")]
    public void A_list_of_starts_with_gaps_is_not_counted_as_whole(int last, string expected) =>
        Assert.Equal(expected, StartsTable.HowMany([.. new[] { 0, 1, last }.Select(number => new StartRecord(number, null, 8, 1, 0))]));

    [Fact]
    public void A_cost_has_no_ceiling_its_lowest_start_first_and_a_logarithmic_axis()
    {
        double[] failures = [0.4, double.NaN, 0.001, 0.02];
        StartRecord[] starts = [.. failures.Select((failure, i) => new StartRecord(i, null, 8, 1, 0) { Value = failure })];
        Assert.Equal([2, 3, 0, 1], StartsTable.BestFirst(starts, Failure).Select(start => start.Number));

        Figure figure = new SearchFigures(Failure, null).Starts(starts);
        Assert.Equal([0.001, 0.02, 0.4], figure.Series.SelectMany(series => series.Points).Select(point => point.Y).Order());
        Assert.True(figure.Y.Log);
    }
}
