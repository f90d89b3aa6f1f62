using System.CommandLine;
using Demon.Calibration;
using Demon.Calibration.Report;
using Demon.Cli.Infrastructure;
using Demon.Cluster.Storage;
using Demon.Experiments.Runs;
using Demon.Experiments.Text;
using Demon.Reports;
using Demon.Reports.Pages;

namespace Demon.Cli.Commands;

internal sealed class CalibrateCommand : DemonCommand
{
    /// <summary>The report and --json list more.</summary>
    private const int MostPeaksPrinted = 8;

    private readonly Argument<string> file = new("FILE")
    {
        Description = "A time trace of the position, or its power or amplitude spectrum, as text, HDF5, MATLAB, .npy, .npz or WAV.",
    };

    private readonly Option<string> output = SharedOptions.Out("The folder for experiment.toml and the report.");
    private readonly Option<string> rate =
        Text("--rate", "RATE", "The sampling rate, such as 2.5MHz; by default from the times or the header.");
    private readonly Option<string> unit = Text("--unit", "UNIT", "The unit of the values: nm, V, or for a spectrum V^2/Hz or m/rtHz.");
    private readonly Option<string> sensitivity = Text("--sensitivity", "LENGTH/UNIT", "Turns a signal into a length, such as 11.04nm/V.");
    private readonly Option<string> temperature = Text("--temperature", "T", "Of the bath, such as 295K or 22C. The stiffness needs it.");
    private readonly Option<string> column = Text("--column", "NAME|N", "The position's column or array, by its name or number from 1.");
    private readonly Option<string> band =
        Text("--band", "FROM:TO", "The frequencies to fit, such as 10kHz:40kHz. It also chooses the peak.");

    private readonly Option<string> exposure =
        Text("--exposure", "TIME", "The time over which each reading averages, such as a camera's 5ms.");

    private readonly Option<string> detectorBandwidth =
        Text("--detector-bandwidth", "FREQUENCY|none", "The detector's first-order low-pass, such as 10kHz; by default it is fitted.");

    public CalibrateCommand()
        : base(
            "calibrate", "Fits an oscillator to a recording of its thermal motion, and writes an experiment for it.",
            "demon calibrate trace.csv --temperature 295K --out lab",
            "demon calibrate trace.npy --rate 2.5MHz --sensitivity 11nm/V --temperature 22C --band 50kHz:70kHz --out lab --json")
    {
        Add(file);
        Option[] options = [output, rate, unit, sensitivity, temperature, column, band, exposure, detectorBandwidth, SharedOptions.Json];
        foreach (Option option in options) Add(option);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        ParseResult arguments = session.Arguments;
        string folder = arguments.GetRequiredValue(output);
        var options = CalibrationOptions.Parse(
            arguments.GetValue(rate), arguments.GetValue(unit), arguments.GetValue(sensitivity), arguments.GetValue(temperature),
            arguments.GetValue(column), arguments.GetValue(band), arguments.GetValue(exposure), arguments.GetValue(detectorBandwidth));
        OutputFolder.RequireFree(folder);

        var recording = Recording.Read(arguments.GetRequiredValue(file), options, session.Interruption);

        // These come before the fit, because they may explain why it fails.
        session.Warn(recording.Warnings);
        CalibrationResult result = await session.PrepareAsync(
            "Fitting the spectrum", () => CalibrationResult.Of(recording, options.Band, options.Detector));
        session.Warn(result.Warnings);
        string experiment = CalibratedExperiment.ToToml(result);

        using FolderLock held = OutputFolder.Claim(folder);
        string experimentPath = Path.Combine(folder, RunFolder.ExperimentName);
        AtomicFile.WriteText(experimentPath, experiment);
        AtomicFile.WriteText(Path.Combine(folder, OutputFolder.CalibrationName), Json.Format(result.Fields()));
        RunReport.WarnOnFailure(folder, session.Log, () => Publication.WriteAll(CalibrationReport.Page(result), folder, session.Log));

        (string, string)[] files = [("experiment", experimentPath), ("report", Path.Combine(folder, Publication.ReportName))];
        await session.PrintAsync(
            Json.Merge(result.Fields(), new { Folder = folder }),
            ResultText.Of([.. result.Lines(NumberFormat.Plain), .. PeakLines(result.Peaks), .. files]));
        return ExitCode.Done;
    }

    private static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static IEnumerable<(string, string)> PeakLines(IReadOnlyList<FoundPeak> peaks)
    {
        IEnumerable<FoundPeak> strongest = peaks.OrderByDescending(peak => (peak.IsFitted, peak.Rms)).Take(MostPeaksPrinted);
        foreach ((int index, FoundPeak peak) in strongest.OrderBy(peak => peak.Frequency).Index())
            yield return (index == 0 ? "peaks" : "", peak.Text(NumberFormat.Plain) + (peak.IsFitted ? " (fitted)" : ""));
        if (peaks.Count > MostPeaksPrinted) yield return ("", "and weaker ones, which the report lists");
    }
}
