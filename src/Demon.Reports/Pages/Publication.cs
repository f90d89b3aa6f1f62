using System.Collections.Concurrent;
using Demon.Cluster.Storage;
using Demon.Experiments.Runs;
using Demon.Reports.Figures;
using Serilog;

namespace Demon.Reports.Pages;

/// <summary>Writes a page into a folder. A figure that cannot be drawn costs a warning and its own picture, nothing more.</summary>
internal static class Publication
{
    public const string ReportName = OutputFolder.ReportName, FiguresName = "figures";

    /// <summary>The report alone, which holds its figures.</summary>
    public static void WriteReport(Page page, string folder, ILogger log, ParallelOptions parallel)
    {
        Figure[] figures = [.. page.Sections.SelectMany(section => section.Figures).Where(figure => !figure.IsEmpty)];
        var drawn = new ConcurrentDictionary<Figure, string?>(ReferenceEqualityComparer.Instance);
        var failures = new Failures(log);
        Parallel.ForEach(figures, parallel, figure => drawn[figure] = Draw(figure, stem: null, failures));
        WritePage(folder, Html.Of(page, figure => drawn[figure]));
    }

    /// <summary>The report, and each figure as SVG, PNG and CSV.</summary>
    public static void WriteAll(Page page, string folder, ILogger log)
    {
        string figures = Path.Combine(folder, FiguresName);
        Directory.CreateDirectory(figures);
        var failures = new Failures(log);
        WritePage(folder, Html.Of(page, figure => Draw(figure, Path.Combine(figures, figure.Name), failures)));
    }

    private static void WritePage(string folder, string html) => AtomicFile.WriteText(Path.Combine(folder, ReportName), html, flush: false);

    /// <param name="figure">The figure.</param>
    /// <param name="stem">The path of its files without their extension, or null for no files.</param>
    /// <param name="failures">Is told if it cannot be drawn.</param>
    /// <returns>Its SVG, or null.</returns>
    private static string? Draw(Figure figure, string? stem, Failures failures)
    {
        if (stem is not null) AtomicFile.WriteText(stem + ".csv", FigureData.Of(figure), flush: false);
        try
        {
            using var drawing = new Drawing(figure);
            string svg = drawing.Svg();
            if (stem is null) return svg;
            AtomicFile.WriteText(stem + ".svg", svg, flush: false);
            AtomicFile.Write(stem + ".png", stream => stream.Write(drawing.Png()), flush: false);
            return svg;
        }
        catch (Exception error) when (error is not (IOException or UnauthorizedAccessException))
        {
            // Such as a platform for which Skia has no native library.
            failures.Add(figure, error.GetBaseException().Message.Split('\n')[0]);
            return null;
        }
    }

    /// <summary>Warns once of each reason.</summary>
    private sealed class Failures(ILogger log)
    {
        private readonly ConcurrentDictionary<string, bool> reasons = new();

        public void Add(Figure figure, string reason)
        {
            if (reasons.TryAdd(reason, true)) log.Warning("The figure {Figure:l} could not be drawn: {Reason:l}", figure.Name, reason);
        }
    }
}
