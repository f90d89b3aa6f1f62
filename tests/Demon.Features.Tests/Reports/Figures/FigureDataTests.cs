using Demon.Reports.Figures;

namespace Demon.Features.Tests.Reports.Figures;

public sealed class FigureDataTests
{
    [Fact]
    public void Each_point_is_a_row_under_the_labels_of_the_axes()
    {
        var figure = new Figure("", "", "", new("kind") { Categories = ["a", "=b"] }, new("power, net"),
            [new("ours", Mark.Dots, Ink.Blue, [new(-0.15, 0.1, 0.01), new(1, 0.25)]), Series.Level("bound", 1)]);
        Assert.Equal("series,kind,\"power, net\",standard error\nours,a,0.1,0.01\nours,'=b,0.25,\nbound,,1,\n", FigureData.Of(figure));
    }

    [Fact]
    public void A_map_gives_the_centre_of_each_cell()
    {
        var figure = new Figure(
            "", "", "", new("x", Min: 0, Max: 2), new("y", Min: -4, Max: 0), [])
        { Map = new("z", new[,] { { 7.0 }, { double.NaN } }) };
        Assert.Equal("x,y,z\n0.5,-2,7\n1.5,-2,\n", FigureData.Of(figure));
    }
}
