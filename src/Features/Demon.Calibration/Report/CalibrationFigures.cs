using Demon.Calibration.Fitting;
using Demon.Reports.Figures;

namespace Demon.Calibration.Report;

/// <summary>The measured spectrum beside the fitted model.</summary>
internal sealed class CalibrationFigures(CalibrationResult result)
{
    private const int CurvePoints = 400;

    /// <summary>A resonance is shown closely, so many of its widths to each side.</summary>
    private const double WidthsShown = 6;

    private readonly ThermalFit fit = result.Fit;
    private readonly Spectrum spectrum = result.Recording.Spectrum;
    private readonly double metres = result.Recording.Metres ?? 1;

    private Axis DensityAxis => new($"amplitude density ({(result.Recording.Metres is null ? "recording's unit" : "m")}/√Hz)", Log: true);

    public List<Figure> All()
    {
        List<Figure> figures = [Whole(), Residuals()];
        if (!fit.Mode.IsOverdamped && 2 * WidthsShown * fit.Mode.Width < fit.Mode.Location) figures.Add(Resonance());
        return figures;
    }

    private Figure Whole()
    {
        var blocks = new Blocks(spectrum, fit.Survey.Fit.Model);
        Point[] measured = [.. blocks.Frequencies.Zip(blocks.Densities, Amplitude)];
        double[] inBand = [.. blocks.Frequencies.Where(fit.Band.Holds)];
        double lowest = measured.Min(point => point.Y) / 3;
        Point[] Above(IEnumerable<Point> points) => [.. points.Where(point => point.Y > lowest)];
        Component[] oscillator = [fit.Mode, .. fit.Fit.Model.OfType<DetectorFilter>()];
        Point[] lines = [.. result.Peaks.Where(peak => peak.Kind is FoundPeak.Line or FoundPeak.MainsLine).Select(TopOf)];
        return new Figure(
            "spectrum", "Spectrum and fit",
            "Each dot is a mean over neighbouring frequencies. The model is drawn over the fitted band, and rings mark the lines left out.",
            new Axis("frequency (Hz)", Log: true), DensityAxis,
            [
                new Series("measured", Mark.Dots, Ink.Sky, measured),
                new Series("lines", Mark.Rings, Ink.Purple, lines),
                new Series("oscillator", Mark.Dashed, Ink.Black, Above(Curve(oscillator, inBand))),
                new Series("noise", Mark.Dashed, Ink.Green, Above(Curve(fit.Fit.Model.OfType<NoiseFloor>(), inBand))),
                new Series("model", Mark.Line, Ink.Vermilion, Curve(fit.Fit.Model, inBand)),
            ]);
    }

    private Figure Residuals() => new(
        "residuals", "Residuals",
        "The measured power less the model's, in standard errors. If the model is right, 19 of 20 lie between the dotted lines.",
        new Axis("frequency (Hz)", Log: fit.Band.To > 5 * fit.Band.From), new Axis("residual (standard errors)"),
        [
            new Series("residual", Mark.Dots, Ink.Blue, [.. fit.Fit.Residuals().Select(group => new Point(group.Frequency, group.Errors))])
            {
                InLegend = false,
            },
            Series.Level("+2", 2) with { InLegend = false },
            Series.Level("−2", -2) with { InLegend = false },
        ]);

    private Figure Resonance()
    {
        const int MostDots = 100;
        double reach = WidthsShown * Math.Max(fit.Mode.Width, 2 * spectrum.ResolutionAt(fit.Mode.Location));
        var band = new Band(fit.Mode.Location - reach, fit.Mode.Location + reach);
        Spectrum near = spectrum.Within(band);
        int run = Math.Max(1, near.Count / MostDots);
        Point MeanOf(int first) =>
            Amplitude(Spectrum.Mean(near.Frequencies.Span.Slice(first, run)), Spectrum.Mean(near.Densities.Span.Slice(first, run)));

        Band shown = band.Intersect(fit.Band);
        double[] frequencies =
            [.. Enumerable.Range(0, CurvePoints + 1).Select(i => double.Lerp(shown.From, shown.To, (double)i / CurvePoints))];
        return new Figure(
            "resonance", "The fitted resonance", "The spectrum around the peak that was taken for the oscillator.",
            new Axis("frequency (Hz)"), DensityAxis,
            [
                new Series("measured", Mark.Dots, Ink.Sky, [.. Enumerable.Range(0, near.Count / run).Select(i => MeanOf(i * run))]),
                new Series("model", Mark.Line, Ink.Vermilion, Curve(fit.Fit.Model, frequencies)),
            ]);
    }

    private Point[] Curve(IEnumerable<Component> model, double[] frequencies) =>
        [.. frequencies.Zip(fit.Fit.Blocks.Spectrum.Grid(frequencies, fit.Fit.AliasingRate).Densities([.. model]), Amplitude)];

    private Point TopOf(FoundPeak line)
    {
        int bin = Math.Clamp(spectrum.IndexOf(line.Frequency), 1, spectrum.Count - 1);
        return Amplitude(line.Frequency, Math.Max(spectrum.Densities.Span[bin - 1], spectrum.Densities.Span[bin]));
    }

    private Point Amplitude(double frequency, double density) => new(frequency, metres * Math.Sqrt(density));
}
