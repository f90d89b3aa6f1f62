using Demon.Reports.Fonts;
using ScottPlot;
using ScottPlot.AxisPanels;

namespace Demon.Reports.Figures;

/// <summary>A figure laid out by ScottPlot, ready to be written as SVG or PNG.</summary>
internal sealed class Drawing : IDisposable
{
    public const int Width = 640;
    public const int Height = 480;

    /// <summary>Pixels of a PNG for each unit of the SVG.</summary>
    private const int Sharpness = 2;

    private readonly Figure figure;
    private readonly Plot plot;

    public Drawing(Figure figure)
    {
        ReportFont.Register();
        this.figure = figure;
        plot = new Plot();
        plot.Title(Label(figure.Title), 16);
        plot.XLabel(Label(figure.X.Label), 15);
        plot.YLabel(Label(figure.Y.Label), 15);
        plot.Grid.MajorLineColor = Color.FromHex("#ECECEC");
        plot.Axes.Right.MinimumSize = 24;
        ((AxisBase)plot.Axes.Left).PaddingBetweenTickAndAxisLabels = new PixelPadding(12, 3);

        Scale x = Scale.Of(figure.X, figure.Series.SelectMany(s => s.Points).Select(p => p.X), margin: 0.03);
        Scale y = Scale.Of(figure.Y, figure.Series.SelectMany(s => s.Points).SelectMany(Extent), margin: 0.06);
        if (figure.Map is { } map) Add(map, x, y);
        foreach (Series series in figure.Series) Add(series, y);
        plot.Axes.SetLimits(x.From, x.To, y.From, y.To);
        x.SetTicks(plot.Axes.Bottom);
        y.SetTicks(plot.Axes.Left);
        plot.Axes.AddPanel(new LegendRows(plot.Legend.GetItems()));
        plot.HideLegend();
    }

    public string Svg() => SvgOutlines.Apply(plot.GetSvgXml(Width, Height), Label(figure.Title));

    public byte[] Png()
    {
        plot.ScaleFactor = Sharpness;
        using Image image = plot.GetImage(Sharpness * Width, Sharpness * Height);
        plot.ScaleFactor = 1;
        return image.GetImageBytes();
    }

    public void Dispose() => plot.Dispose();

    /// <summary>A user's words may be of any length, and may hold characters that XML cannot.</summary>
    public static string Label(string text, int longest = 68)
    {
        string line = string.Concat(text.Select(c => MissingLetters.IsPrintable(c) ? c : '\uFFFD'));
        return MissingLetters.AsCodes(Subscripts.InFont(line.Length <= longest ? line : line[..(longest - 1)] + "…"));
    }

    private static IEnumerable<double> Extent(Point p) => [p.Y, p.Y - p.Error, p.Y + p.Error];

    private void Add(Series series, Scale y)
    {
        Color colour = Color.FromARGB(0xFF000000 | (uint)series.Ink);
        string legend = series.InLegend ? Label(series.Label) : "";
        if (series.Mark == Mark.Level)
        {
            if (!figure.Y.Shows(series.Points[0].Y)) return;
            plot.Add.HorizontalLine(figure.Y.Position(series.Points[0].Y), 1.5f, colour, LinePattern.Dotted).LegendText = legend;
            return;
        }

        Point[] points = [.. series.Points.Where(p => figure.X.Shows(p.X) && figure.Y.Shows(p.Y))];
        if (points.Length == 0) return;
        double[] xs = [.. points.Select(p => figure.X.Position(p.X))], ys = [.. points.Select(p => y.Place(p.Y))];
        if (points.Any(p => p.Error > 0))
        {
            double[] Reach(int sign) => [.. points.Select((p, i) => p.Error > 0 ? sign * (y.Place(p.Y + sign * p.Error) - ys[i]) : 0)];
            plot.Add.Plottable(new ScottPlot.Plottables.ErrorBar(xs, ys, null, null, Reach(1), Reach(-1)) { Color = colour, CapSize = 2 });
        }

        var scatter = plot.Add.Scatter(xs, ys, colour);
        scatter.LegendText = legend;
        scatter.LineWidth = series.Mark switch { Mark.Dots or Mark.Rings => 0, Mark.Steps or Mark.JoinedDots => 1.2f, _ => 1.8f };
        scatter.LinePattern = series.Mark == Mark.Dashed ? new LinePattern([6, 4], 0, "dashed") : LinePattern.Solid;
        scatter.ConnectStyle = series.Mark == Mark.Steps ? ConnectStyle.StepHorizontal : ConnectStyle.Straight;
        scatter.MarkerShape = series.Mark == Mark.Rings ? MarkerShape.OpenCircle : MarkerShape.FilledCircle;
        scatter.MarkerLineWidth = series.Mark == Mark.Rings ? 1.5f : 0;
        bool marked = series.Mark is Mark.Dots or Mark.Rings or Mark.JoinedDots || points.Length == 1;
        scatter.MarkerSize = !marked ? 0 : points.Length > 40 ? 5 : points.Length > 5 ? 7 : 10;
    }

    private void Add(ColourMap map, Scale x, Scale y)
    {
        // Viewers blur a small bitmap when they enlarge it, so each cell is a square of several pixels.
        const int Pixels = 6;
        double[,] pixels = new double[map.Cells.GetLength(1) * Pixels, map.Cells.GetLength(0) * Pixels];
        for (int row = 0, rows = pixels.GetLength(0); row < rows; row++)
        {
            for (int column = 0; column < pixels.GetLength(1); column++)
                pixels[rows - 1 - row, column] = map.Cells[column / Pixels, row / Pixels];
        }

        var heatmap = plot.Add.Heatmap(pixels);
        heatmap.Colormap = new ScottPlot.Colormaps.Viridis();
        heatmap.Rectangle = new CoordinateRect(x.From, x.To, y.From, y.To);
        var bar = plot.Add.ColorBar(heatmap);
        bar.Label = Label(map.Label);
        bar.LabelStyle.FontSize = 15;
        bar.MinimumSize = 105;
        Scale.Of(new Axis(map.Label), map.Cells.Cast<double>(), margin: 0).SetTicks(bar.Axis);
    }
}
