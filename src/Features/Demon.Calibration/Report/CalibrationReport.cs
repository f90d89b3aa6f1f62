using Demon.Calibration.Fitting;
using Demon.Reports;
using Demon.Reports.Pages;

namespace Demon.Calibration.Report;

/// <summary>The page of a calibration: its values, the spectrum with the fit, the residuals, and the peaks.</summary>
internal static class CalibrationReport
{
    public static Page Page(CalibrationResult result) => new(
        Path.GetFileName(result.Recording.Path), "An oscillator calibrated from its thermal motion.",
        [
            new Section("Result")
            {
                Warnings = result.Warnings,
                Paragraphs =
                [
                    "The errors are standard errors of the fit. The stiffness is kT over the variance of the fitted mode, so it also " +
                    "carries twice the relative error of the length scale, and has no correction for the shape of the mode.",
                ],
                Tables = [new Table(["Quantity", "Value"], [.. result.Lines(NumberFormat.Typeset).Select(Row)])],
            },
            new Section("Fit") { Paragraphs = [Model(result.Fit)], Figures = new CalibrationFigures(result).All() },
            new Section("Peaks")
            {
                Paragraphs = ["Lines are narrower than the resolution, and are left out of the fit. To fit another peak, give --band."],
                Tables = [Peaks(result)],
            },
        ]);

    private static string[] Row((string Name, string Value) line) => [line.Name, line.Value];

    private static string Model(ThermalFit fit)
    {
        int otherModes = fit.Fit.Model.OfType<Mode>().Count() - 1;
        List<string> parts = [fit.Mode is Oscillator ? "a damped oscillator" : "an oscillator without inertia", "white noise"];
        if (otherModes > 0) parts.Add(otherModes == 1 ? "one other mode" : $"{otherModes} other modes");
        if (fit.Fit.Model.OfType<Drift>().Any()) parts.Add("drift");
        string aliasing = fit.Fit.AliasingRate is { } rate
            ? $"Motion above {NumberFormat.Typeset.Si(rate / 2, "Hz")} is folded back into the spectrum, as sampling does."
            : "It has no aliasing.";
        string inertia = fit.Mode is Oscillator ? ""
            : " Any inertia that dies away between two samples lowers the fitted variance of the noise, by Q² of the thermal variance.";
        string filter = fit.Fit.Filter switch
        {
            null => "",
            { Instant: { } instant } diode =>
                $" The detector passes {Notation.Number(100 * instant, 2)}% of the motion at once, as a photodiode does, and the rest " +
                $"through a low-pass of {NumberFormat.Typeset.Si(diode.Pole, "Hz")}. Inertia cannot give that shape.",
            _ => " The motion passes through a first-order low-pass.",
        };
        return $"The model is the sum of {string.Join(", ", parts[..^1])} and {parts[^1]}.{filter} {aliasing}{inertia}";
    }

    private static Table Peaks(CalibrationResult result)
    {
        string[] Cells(FoundPeak peak) =>
        [
            peak.Kind,
            Notation.Number(peak.Frequency, 6),
            peak.Quality is { } quality ? Notation.Number(quality, 3) : "",
            NumberFormat.Typeset.Si(peak.Rms * result.Recording.Metres, "m") ?? Notation.Number(peak.Rms),
            peak.IsFitted ? "fitted" : "",
        ];
        return new Table(["Kind", "Frequency (Hz)", "Q", "Rms", ""], [.. result.Peaks.Select(Cells)]);
    }
}
