using Demon.Calibration.Fitting;
using Demon.Feedback;
using Demon.Physics;
using Demon.Trap;
using Demon.Trap.Kinds;

namespace Demon.Calibration;

/// <summary>The experiment file of a calibrated oscillator, with a controller that reads its position through the same detector.</summary>
internal sealed class CalibratedExperiment
{
    /// <summary>A tolerance covers so many standard errors, besides its usual allowance for drift.</summary>
    private const double CoveredErrors = 3;

    private const string Origin = "the calibrated experiment";

    private readonly CalibrationResult result;
    private readonly List<Setting> settings = [];
    private readonly Dictionary<Key, string> remarks = [];

    private CalibratedExperiment(CalibrationResult result) => this.result = result;

    private double Rate => result.FeedbackRate;

    /// <summary>The time constant of the detector's low-pass in s, or zero without one.</summary>
    private Estimate FilterLag => result.DetectorBandwidth is { } bandwidth
        ? new Estimate(1, RelativeError(bandwidth)).Times(1 / (Math.Tau * bandwidth.Value))
        : default;

    /// <exception cref="BadInputException">A value lies beyond the limits of an experiment.</exception>
    public static string ToToml(CalibrationResult result)
    {
        var file = new CalibratedExperiment(result);
        file.AddOscillator();
        file.AddModes();
        file.AddFeedback();
        file.AddDetector();
        file.AddTolerance();
        file.AddKnownBand();
        file.Add(ProtocolSection.Kind, "kalman", "the best controller for this detector, within the tolerances");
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
            ApparatusKeys.Quality, ScaleKeys.Frequency, ScaleKeys.Temperature, ScaleKeys.Stiffness, ApparatusKeys.Modes,
            ApparatusKeys.Interval, ApparatusKeys.PositionNoise, ApparatusKeys.Delay, ApparatusKeys.Travel,
            ApparatusKeys.ActuatorBandwidth, ApparatusKeys.DetectorBandwidth,
            ToleranceKeys.Gain, ToleranceKeys.Delay, ToleranceKeys.Frequency, ToleranceKeys.Quality, ToleranceKeys.KnownUpTo,
            ProtocolSection.Kind, ProtocolSection.Inputs,
        ];
        return "# Written by demon calibrate. Errors are standard errors of the fit.\n" + TomlText.Of(keys, given, file.remarks);
    }

    private static string WithUnit(double value, string unit) => $"{NumberText.Rounded(value, 8)} {unit}";

    private static double Rounded(double value, int digits = 6) =>
        NumberText.Parse(NumberText.Rounded(value, digits), decimalComma: false)!.Value;

    private static double RelativeError(Estimate estimate) => estimate.Error / estimate.Value;

    /// <summary>A length in the recording's unit, in metres if the experiment has a scale for them, and else in σ.</summary>
    private object Length(double length) => result.Stiffness is null
        ? Rounded(length / Math.Sqrt(result.Fit.Estimates.Variance.Value))
        : WithUnit(length * result.Recording.Metres!.Value, "m");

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
            Add(ApparatusKeys.Quality, Apparatus.MinQuality, "overdamped, so the lowest Q stands in for the true one");
            string remark = $"times Q, this is the corner frequency of {NumberText.Rounded(corner)} Hz";
            Add(ScaleKeys.Frequency, WithUnit(corner / Apparatus.MinQuality, "Hz"), remark);
        }

        if (result.Recording.Temperature is { } temperature) Add(ScaleKeys.Temperature, WithUnit(temperature, "K"), "of the bath");
        if (result.Stiffness is { } stiffness)
            Add(ScaleKeys.Stiffness, WithUnit(stiffness.Value, "N/m"), PlusOrMinus(stiffness.Error, "N/m"));
    }

    private void AddModes()
    {
        InlineTable TableOf(FurtherMode mode) => new()
        {
            ["frequency"] = WithUnit(mode.Frequency.Value, "Hz"),
            ["quality"] = Rounded(mode.Quality.Value),
            ["rms"] = Length(Math.Sqrt(mode.Variance.Value)),
        };
        object[] tables = [.. result.FurtherModes.OrderByDescending(Response).Take(OscillatorMode.MaxCount).Select(TableOf)];
        if (tables.Length > 0)
            Add(ApparatusKeys.Modes, tables, "the other resonances; for an alias of a faster mode, raise frequency and quality alike");
    }

    /// <summary>The most by which a mode answers a move of the trap, at its resonance.</summary>
    private double Response(FurtherMode mode) => mode.Variance.Value / result.Fit.Estimates.Variance.Value * mode.Quality.Value;

    private void AddFeedback()
    {
        bool isAssumed = result.Recording.Spectrum.Rate is null;
        string source = isAssumed ? $"ASSUMED: {CalibrationResult.AssumedMoves} moves in a period" : "the recording's sampling interval";
        Add(ApparatusKeys.Interval, WithUnit(1 / Rate, "s"), source);

        // White noise up to half the rate, in the recording's unit.
        double noise = result.FloorOrLimit * Math.Sqrt(Rate / 2);
        string remark = $"{(result.IsFloorSeen ? "the fitted" : "an upper limit on the")} noise density times sqrt(1/(2 interval))";
        Add(ApparatusKeys.PositionNoise, Length(noise), result.Stiffness is null ? $"in sigma: {remark}" : remark);

        Add(ApparatusKeys.Delay, "0 s", "ASSUMED: put in the time from a reading to its move");
        Add(ApparatusKeys.Travel, double.PositiveInfinity, "ASSUMED: put in the farthest that the trap can go");
    }

    /// <summary>One first-order low-pass with the lag of the detector's filter and of half the exposure.</summary>
    private void AddDetector()
    {
        double lag = FilterLag.Value + (result.Exposure ?? 0) / 2;
        if (lag == 0) return;
        string remark = result switch
        {
            { Fit: { IsInertiaInDoubt: true, Estimates.Bandwidth: not null } } => "ASSUMED: a filter, though inertia would look the same",
            { Exposure: not null } => "it stands for the exposure too, so leave its lag out of the delay",
            _ => "leave its lag out of the delay",
        };
        Add(ApparatusKeys.DetectorBandwidth, WithUnit(1 / (Math.Tau * lag), "Hz"), remark);
    }

    private void AddTolerance()
    {
        Tolerance usual = Tolerance.Usual;
        Add(ToleranceKeys.Gain, usual.Gain, "the share by which the loop's gain may be off");

        double delay = usual.Delay + CoveredErrors * FilterLag.Error * Rate;
        string lag = FilterLag.Error > 0 ? ", and three errors of the detector's lag" : "";
        Add(ToleranceKeys.Delay, WithUnit(delay / Rate, "s"), $"a quarter of an interval{lag}; narrow it if you know better");

        // The same shares hold for every mode. One that is too weak to matter must not widen them.
        ModeEstimates main = result.Fit.Estimates;
        FurtherMode[] strong = [.. result.FurtherModes.Where(mode => Response(mode) > FurtherMode.HarmlessResponse)];
        AddShare(ToleranceKeys.Frequency, usual.Frequency, [main.Frequency ?? main.Corner, .. strong.Select(mode => mode.Frequency)]);
        AddShare(ToleranceKeys.Quality, usual.Quality, [main.Quality ?? new Estimate(1, 0), .. strong.Select(mode => mode.Quality)]);
    }

    /// <summary>Every later command can then warn of a controller that acts where the recording has not shown all modes.</summary>
    private void AddKnownBand()
    {
        (double frequency, string remark) =
            result.DoubtfulLine is { } line ? (line.Frequency, "a line here was left out; raise this if that is surely no mode")
            : result.EndsEarly ? (result.Recording.Spectrum.Extent.To, "the spectrum shows no mode above this")
            : (Rate / 2, "half the recording's rate");
        Add(ToleranceKeys.KnownUpTo, WithUnit(frequency, "Hz"), remark);
    }

    private void AddShare(Key key, double drift, Estimate[] estimates)
    {
        double share = drift + CoveredErrors * estimates.Max(RelativeError);
        string remark = $"as a share: {NumberText.Rounded(drift)} for drift, and three errors of the least certain mode";
        if (share <= Tolerance.MaxShare) Add(key, Rounded(share, 3), remark);
        else Add(key, Tolerance.MaxShare, "ASSUMED: the most that is allowed, though the fit is less certain; record for longer");
    }
}
