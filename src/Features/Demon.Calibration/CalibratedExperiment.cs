using Demon.Feedback;
using Demon.Physics;
using Demon.Trap;
using Demon.Trap.Kinds;

namespace Demon.Calibration;

/// <summary>The experiment file of a calibrated oscillator, with a controller that reads its position through the same detector.</summary>
internal sealed class CalibratedExperiment
{
    /// <summary>Without a sampling rate: the moves in a period of the resonance, or of the corner frequency.</summary>
    private const double AssumedMoves = 32;

    private const string Origin = "the calibrated experiment";

    private readonly CalibrationResult result;
    private readonly List<Setting> settings = [];
    private readonly Dictionary<Key, string> remarks = [];

    private CalibratedExperiment(CalibrationResult result) => this.result = result;

    /// <exception cref="BadInputException">A value lies beyond the limits of an experiment.</exception>
    public static string ToToml(CalibrationResult result)
    {
        var file = new CalibratedExperiment(result);
        file.AddOscillator();
        file.AddFeedback();
        file.Add(ProtocolSection.Kind, "kalman", "the best controller for this detector");
        file.Add(ProtocolSection.Inputs, (object[])["x"], "a protocol without memory also needs \"x[-1]\", for the velocity");

        var given = new RawSettings(file.settings);
        try
        {
            Experiment.Read(given, RawSettings.Empty);
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{error.Message} Check --rate, --unit, --sensitivity and --temperature.");
        }

        Key[] keys =
        [
            ApparatusKeys.Quality, ScaleKeys.Frequency, ScaleKeys.Temperature, ScaleKeys.Stiffness,
            ApparatusKeys.Interval, ApparatusKeys.PositionNoise, ApparatusKeys.Delay, ApparatusKeys.Travel,
            ProtocolSection.Kind, ProtocolSection.Inputs,
        ];
        return "# Written by demon calibrate. Errors are standard errors of the fit.\n" + TomlText.Of(keys, given, file.remarks);
    }

    private static string WithUnit(double value, string unit) => $"{NumberText.Rounded(value, 8)} {unit}";

    private static double Rounded(double value) => NumberText.Parse(NumberText.Rounded(value), decimalComma: false)!.Value;

    private void Add(Key key, object value, string remark)
    {
        settings.Add(new Setting(key, value, Origin));
        remarks[key] = remark;
    }

    private void AddOscillator()
    {
        static string PlusOrMinus(double error, string unit = "") => $"+/- {NumberText.Rounded(error, 2)} {unit}".Trim();
        if (result.Fit.Estimates is { Frequency: { } frequency, Quality: { Value: >= Apparatus.MinQuality } quality })
        {
            Add(ApparatusKeys.Quality, Rounded(quality.Value), PlusOrMinus(quality.Error));
            Add(ScaleKeys.Frequency, WithUnit(frequency.Value, "Hz"), PlusOrMinus(frequency.Error, "Hz"));
        }
        else
        {
            // An overdamped oscillator moves alike for any small Q with the same f₀ Q.
            double corner = result.Fit.Estimates.Corner.Value;
            Add(ApparatusKeys.Quality, Apparatus.MinQuality, "ASSUMED: overdamped, so the lowest Q stands in for the true one");
            string remark = $"times Q, this is the corner frequency of {NumberText.Rounded(corner)} Hz";
            Add(ScaleKeys.Frequency, WithUnit(corner / Apparatus.MinQuality, "Hz"), remark);
        }

        if (result.Recording.Temperature is { } temperature) Add(ScaleKeys.Temperature, WithUnit(temperature, "K"), "of the bath");
        if (result.Stiffness is { } stiffness)
            Add(ScaleKeys.Stiffness, WithUnit(stiffness.Value, "N/m"), PlusOrMinus(stiffness.Error, "N/m"));
    }

    private void AddFeedback()
    {
        double? recordedRate = result.Recording.Spectrum.Rate;
        double rate = recordedRate ?? AssumedMoves * result.Fit.Mode.Location;
        string source = recordedRate is null ? $"ASSUMED: {AssumedMoves} moves in a period" : "the recording's sampling interval";
        Add(ApparatusKeys.Interval, WithUnit(1 / rate, "s"), source);

        // White noise up to half the rate, in the recording's unit.
        double noise = result.FloorOrLimit * Math.Sqrt(rate / 2);
        string remark = $"{(result.IsFloorSeen ? "the fitted" : "an upper limit on the")} noise density times sqrt(1/(2 interval))";
        double sigma = Math.Sqrt(result.Fit.Estimates.Variance.Value);
        if (result.Stiffness is null) Add(ApparatusKeys.PositionNoise, Rounded(noise / sigma), $"in sigma: {remark}");
        else Add(ApparatusKeys.PositionNoise, WithUnit(noise * result.Recording.Metres!.Value, "m"), remark);

        Add(ApparatusKeys.Delay, "0 s", "ASSUMED: put in the time from a reading to its move");
        Add(ApparatusKeys.Travel, double.PositiveInfinity, "ASSUMED: put in the farthest that the trap can go");
    }
}
