using Demon.Experiments.Sweeps;
using Demon.Reports;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Demon.Trap;

namespace Demon.Features.Tests.Reports;

public sealed class SweepReportTests
{
    [Fact]
    public void Seeds_share_a_curve_and_other_keys_get_their_own()
    {
        Page page = SweepReport.Page("", PowerResult.Goal, ["seed", "feedback.interval", "oscillator.quality"],
            [.. from seed in Split("1 2") from interval in Split("1 0.01") from quality in Split("7 10") select Row(
                seed, interval, quality)]);
        Figure figure = Assert.Single(page.Sections[0].Figures);
        Assert.Equal(new Axis("feedback.interval (t_r)", Log: true), figure.X);
        Assert.Equal(["quality = 7", "quality = 10"], figure.Series.Where(series => series.InLegend).Select(series => series.Label));
        Assert.Equal([0.01, 0.01, 1, 1], figure.Series[0].Points.Select(point => point.X));
    }

    [Fact]
    public void Words_are_categories_and_a_failed_point_is_listed_with_its_reason()
    {
        Page page = SweepReport.Page(
            "", PowerResult.Goal, ["protocol.hidden"], [Row("[4]"), Row("[8, 8]") with { Result = null, Error = "the disk is full" }]);
        Assert.Equal(["[4]", "[8, 8]"], page.Sections[0].Figures[0].X.Categories!);
        Assert.Contains("1 of 2", page.Sections[0].Warnings[0]);
        Assert.Equal("failed: the disk is full", page.Sections[1].Tables[0].Rows[1][1]);
    }

    [Fact]
    public void Many_curves_are_spread_over_panels() => Assert.Equal(
        ["sweep", "sweep-2"],
        SweepReport.Page(
            "", PowerResult.Goal, ["feedback.delay", "feedback.gain"], [.. Split("1 2 3 4 5 6 7").Select(gain => Row("0", gain))])
            .Sections[0].Figures.Select(figure => figure.Name));

    private static string[] Split(string values) => values.Split(' ');

    private static SweepRow Row(params string[] values) =>
        new(new SweepPoint("point", values, ""), new PowerResult { Stable = true, Power = 0.5, PowerError = 0.01, Ceiling = 0.9 });
}
