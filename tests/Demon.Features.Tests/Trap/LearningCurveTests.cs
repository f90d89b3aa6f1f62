using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Reports;
using Demon.Reports.Figures;
using Demon.Trap.Report;

namespace Demon.Features.Tests.Trap;

public sealed class LearningCurveTests
{
    [Fact]
    public void Each_optimiser_is_reported_under_a_name_of_its_own()
    {
        static string Described(string name) => LearningCurve.Describe(new SearchSettings { Algorithm = OptimiserTable.Named(name) });

        Assert.Distinct(OptimiserTable.Names.Select(Described));
        Assert.Equal("the genetic algorithm, 200 generations of 50 genomes", Described("ga"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-4)]
    public void A_plunging_median_stays_in_the_panel_and_keeps_its_value_in_the_data(double ceiling)
    {
        Point[] leader = [new(1, 0), new(2, 0.5 * ceiling), new(3, 0.9 * ceiling)];
        Point[] median = [new(1, -0.1 * ceiling), new(2, -4321), new(3, 0.8 * ceiling)];
        Figure figure = LearningSection.Curve(leader, median, new Point(3, 0.9 * ceiling), ceiling);

        Scale scale = Scale.Of(figure.Y, figure.Series.SelectMany(series => series.Points).Select(point => point.Y), margin: 0.06);
        Assert.All(median, point => Assert.InRange(scale.Place(point.Y), scale.From, scale.To));
        Assert.InRange(scale.To - scale.From, ceiling, 1.5 * ceiling);
        Assert.Equal([median[1]], figure.Series.Single(series => series.Mark == Mark.Rings).Points);
        Assert.Contains("-4321", FigureData.Of(figure));
    }
}
