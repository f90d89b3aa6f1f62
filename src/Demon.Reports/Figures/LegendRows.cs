using Demon.Reports.Fonts;
using ScottPlot;
using ScottPlot.Panels;
using SkiaSharp;

namespace Demon.Reports.Figures;

/// <summary>
/// A legend under the axes, where it can hide no data. ScottPlot's own panel there keeps room for one row and clips the rest.
/// </summary>
internal sealed class LegendRows : PanelBase
{
    private const float FontSize = 13, RowHeight = 19, Symbol = 26, Space = 6, Gap = 18, Room = Drawing.Width - 40;

    private readonly List<List<(LegendItem Item, float Width)>> rows = [];

    public LegendRows(IEnumerable<LegendItem> items)
    {
        Edge = Edge.Bottom;
        using var font = new SKFont(ReportFont.Register(), FontSize);
        foreach (LegendItem item in items)
        {
            float width = Symbol + Space + font.MeasureText(item.LabelText) + Gap;
            if (rows.Count == 0 || rows[^1].Sum(entry => entry.Width) + width > Room) rows.Add([]);
            rows[^1].Add((item, width));
        }
    }

    public override float Measure(Paint paint) => rows.Count * RowHeight + 8;

    public override void Render(RenderPack rp, float size, float offset)
    {
        var label = new LabelStyle { FontSize = FontSize, Alignment = Alignment.MiddleLeft };
        float y = rp.DataRect.Bottom + offset + RowHeight / 2 + 2;
        foreach (List<(LegendItem Item, float Width)> row in rows)
        {
            float x = Math.Max(0, (Drawing.Width + Gap - row.Sum(entry => entry.Width)) / 2);
            foreach ((LegendItem item, float width) in row)
            {
                item.LineStyle.Render(rp.Canvas, new PixelLine(x, y, x + Symbol, y), rp.Paint);
                item.MarkerStyle.Render(rp.Canvas, new Pixel(x + Symbol / 2, y), rp.Paint);
                label.Render(rp.Canvas, new Pixel(x + Symbol + Space, y), rp.Paint, item.LabelText);
                x += width;
            }

            y += RowHeight;
        }
    }
}
