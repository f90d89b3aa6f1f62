using Demon.Cluster.Storage;
using Demon.Reports.Figures;
using Serilog;

namespace Demon.Reports.Pages;

/// <summary>Writes a page into a folder. A figure that cannot be drawn costs a warning and its own picture, nothing more.</summary>
internal static class Publication
{
    public const string ReportName = "report.html", FiguresName = "figures";

    /// <summary>The report alone, which holds its figures.</summary>
    public static void WriteReport(Page page, string folder, ILogger log) => Write(page, folder, withFiles: false, log);

    /// <summary>The report, and each figure as SVG, PNG and CSV.</summary>
    public static void WriteAll(Page page, string folder, ILogger log) => Write(page, folder, withFiles: true, log);

    private static void Write(Page page, string folder, bool withFiles, ILogger log)
    {
        string figures = Path.Combine(folder, FiguresName);
        if (withFiles) Directory.CreateDirectory(figures);
        HashSet<string> reasons = [];
        string? Draw(Figure figure)
        {
            string stem = Path.Combine(figures, figure.Name);
            if (withFiles) AtomicFile.WriteText(stem + ".csv", FigureData.Of(figure), flush: false);
            try
            {
                using var drawing = new Drawing(figure);
                string svg = drawing.Svg();
                if (!withFiles) return svg;
                AtomicFile.WriteText(stem + ".svg", svg, flush: false);
                AtomicFile.Write(stem + ".png", stream => stream.Write(drawing.Png()), flush: false);
                return svg;
            }
            catch (Exception error) when (error is not (IOException or UnauthorizedAccessException))
            {
                // Such as a platform for which Skia has no native library.
                string reason = error.GetBaseException().Message.Split('\n')[0];
                if (reasons.Add(reason)) log.Warning("The figure {Figure:l} could not be drawn: {Reason:l}", figure.Name, reason);
                return null;
            }
        }

        AtomicFile.WriteText(Path.Combine(folder, ReportName), Html.Of(page, Draw), flush: false);
    }
}
