using Demon.Calibration.Fitting;
using Demon.Physics;

namespace Demon.Calibration;

/// <summary>The oscillator in a recording, in SI units and with standard errors. What the recording cannot give is null.</summary>
internal sealed record CalibrationResult(Recording Recording, ThermalFit Fit)
{
    /// <summary>Without a sampling rate: a controller's moves in a period of the resonance, or of the corner frequency.</summary>
    public const double AssumedMoves = 32;

    /// <summary>A noise floor counts as seen when it is so many standard errors above zero.</summary>
    private const double SeenFloor = 2;

    /// <summary>f₀, in Hz.</summary>
    public Estimate? Frequency => IsInertiaSeen ? Fit.Estimates.Frequency : null;

    public Estimate? Quality => IsInertiaSeen ? Fit.Estimates.Quality : null;

    /// <summary>k/2πγ in Hz, for an overdamped oscillator.</summary>
    public Estimate? CornerFrequency => Fit.Mode.IsOverdamped ? Fit.Estimates.Corner : null;

    /// <summary>The thermal rms of the position, in m.</summary>
    public Estimate? Sigma => Recording.Metres is { } metres ? RootOf(Fit.Estimates.Variance).Times(metres) : null;

    /// <summary>kT/σ², in N/m.</summary>
    public Estimate? Stiffness
    {
        get
        {
            if (Sigma is not { } sigma || new SiScale(Temperature: Recording.Temperature).ThermalEnergy is not { } energy) return null;
            double stiffness = energy / (sigma.Value * sigma.Value);
            return new Estimate(stiffness, 2 * stiffness * sigma.Error / sigma.Value);
        }
    }

    public bool IsFloorSeen => Fit.Estimates.Floor.Value > SeenFloor * Fit.Estimates.Floor.Error;

    /// <summary>The one-sided amplitude density of the noise, or its upper limit if it is not seen, in the recording's unit/√Hz.</summary>
    public double FloorOrLimit =>
        Math.Sqrt(Math.Max(Fit.Estimates.Floor.Value, 0) + (IsFloorSeen ? 0 : SeenFloor * Fit.Estimates.Floor.Error));

    /// <summary>The density is in m/√Hz.</summary>
    public Estimate? NoiseDensity => IsFloorSeen && Recording.Metres is { } metres ? RootOf(Fit.Estimates.Floor).Times(metres) : null;

    /// <summary>This stands in for the density where the motion hides the noise at every frequency.</summary>
    public double? NoiseDensityLimit => IsFloorSeen ? null : FloorOrLimit * Recording.Metres;

    /// <summary>The mean reading, in m.</summary>
    public double? Offset => Recording.Spectrum.Offset * Recording.Metres;

    /// <summary>The slope of the readings, in m/s.</summary>
    public double? Drift => Recording.Spectrum.Slope * Recording.Metres;

    /// <summary>The detector's low-pass in Hz, as fitted or as given. It leaves out the exposure.</summary>
    public Estimate? DetectorBandwidth =>
        Recording.Spectrum.Detector.Filter is { } given ? new Estimate(given.Bandwidth, 0) : Fit.Estimates.Bandwidth;

    /// <summary>The time in s over which a reading averages, if it was given.</summary>
    public double? Exposure => Recording.Spectrum.Detector.Exposure is > 0 and var exposure ? exposure : null;

    public IReadOnlyList<FoundPeak> Peaks { get; } = FoundPeak.In(Fit);

    /// <summary>The resonances beside the oscillator, by frequency.</summary>
    public IEnumerable<FurtherMode> FurtherModes => Peaks.Select(peak => peak.Mode).OfType<FurtherMode>();

    /// <summary>The moves in a second of a controller for this recording.</summary>
    public double FeedbackRate => Recording.Spectrum.Rate ?? AssumedMoves * Fit.Mode.Location;

    /// <summary>Whether the spectrum ends clearly below half that rate. An analyser's usually ends at 0.39 of its rate.</summary>
    public bool EndsEarly => Recording.Spectrum.Extent.To < 0.375 * FeedbackRate;

    /// <summary>The lowest line that would matter if it were a sharp mode, and that is not surely the mains.</summary>
    public FoundPeak? DoubtfulLine => Peaks.FirstOrDefault(peak => MayBeMode(peak) && LeastResponse(peak) > FurtherMode.HarmlessResponse);

    public IReadOnlyList<string> Warnings => [.. Recording.Warnings, .. CalibrationWarnings.Of(this)];

    /// <summary>Otherwise an overdamped spectrum fixes only the product of f₀ and Q.</summary>
    private bool IsInertiaSeen => Fit.Estimates.Quality is { } quality && (!Fit.Mode.IsOverdamped || 2 * quality.Error < quality.Value);

    public static CalibrationResult Of(Recording recording, Band? band, KnownDetector detector = default)
    {
        RequireWithinInterval(detector.Exposure, recording.Spectrum);
        recording = recording with { Spectrum = recording.Spectrum with { Detector = detector } };
        Band extent = recording.Spectrum.Extent;
        if (band is { } asked && recording.Spectrum.Within(asked).Count is < Spectrum.MinBins and var bins)
        {
            throw new BadInputException(
                $"--band holds {bins} frequencies of the spectrum, and a fit needs {Spectrum.MinBins}. " +
                $"The spectrum goes from {NumberText.Rounded(extent.From, 4)} to {NumberText.Rounded(extent.To, 4)} Hz.");
        }

        ThermalFit fit = ThermalFit.Of(recording.Spectrum, band) ?? throw new BadInputException(
            $"Column {recording.Column} of {recording.Path} shows no resonance and no corner{(band is null ? "" : " within --band")}, " +
            "only white noise or drift. Check --column and --band, or record for longer.");
        return new CalibrationResult(recording, fit);
    }

    /// <summary>The fields of --json.</summary>
    public object Fields() => new
    {
        Frequency = Frequency?.Value,
        FrequencyError = Frequency?.Error,
        Quality = Quality?.Value,
        QualityError = Quality?.Error,
        CornerFrequency = CornerFrequency?.Value,
        CornerFrequencyError = CornerFrequency?.Error,
        Stiffness = Stiffness?.Value,
        StiffnessError = Stiffness?.Error,
        Sigma = Sigma?.Value,
        SigmaError = Sigma?.Error,
        NoiseDensity = NoiseDensity?.Value,
        NoiseDensityError = NoiseDensity?.Error,
        NoiseDensityLimit,
        DetectorBandwidth = DetectorBandwidth?.Value,
        DetectorBandwidthError = DetectorBandwidth?.Error,
        InertiaInDoubt = Fit.IsInertiaInDoubt,
        Exposure,
        Offset,
        RawOffset = Recording.Spectrum.Offset,
        Drift,
        Recording.Temperature,
        Recording.Spectrum.Rate,
        Recording.Samples,
        Column = Recording.Column.Index + 1,
        MetresPerUnit = Recording.Metres,
        Band = (double[])[Fit.Band.From, Fit.Band.To],
        Aliased = Fit.Fit.AliasingRate is not null,
        Fit.Fit.Goodness().ReducedChiSquared,
        Fit.Fit.Goodness().Fits,
        Peaks = Peaks.Select(
            peak => new { peak.Kind, peak.Frequency, peak.Quality, Rms = peak.Rms * Recording.Metres, Fitted = peak.IsFitted }),
        Modes = FurtherModes.Select(mode => new
        {
            Frequency = mode.Frequency.Value,
            FrequencyError = mode.Frequency.Error,
            Quality = mode.Quality.Value,
            QualityError = mode.Quality.Error,
            Rms = RootOf(mode.Variance).Value * Recording.Metres,
            RmsError = RootOf(mode.Variance).Error * Recording.Metres,
        }),
        Warnings,
    };

    public IEnumerable<(string Name, string Value)> Lines(NumberFormat format)
    {
        string? Si(Estimate? estimate, string unit) => format.Si(estimate?.Value, unit, estimate?.Error ?? 0);
        string perRootHertz = format == NumberFormat.Plain ? "m/sqrt(Hz)" : "m/√Hz";
        string limit = NoiseDensityLimit is null ? "" : $"below {format.Si(NoiseDensityLimit, perRootHertz)}";
        string content = Recording.Samples is { } samples
            ? FormattableString.Invariant($"{samples:N0} samples at {format.Si(Recording.Spectrum.Rate, "Hz")}")
            : FormattableString.Invariant($"a spectrum of {Recording.Spectrum.Count:N0} frequencies");
        string scale = Recording.Metres is null or 1 ? "" : $", {format.Si(Recording.Metres, "m")} for each unit";
        (string Name, string? Value)[] lines =
        [
            ("frequency", Si(Frequency, "Hz")),
            ("quality", Quality is { } quality ? format.WithError(quality.Value, quality.Error) : null),
            ("corner frequency", Si(CornerFrequency, "Hz")),
            ("stiffness", Si(Stiffness, "N/m")),
            ("thermal rms", Si(Sigma, "m")),
            ("noise density", Si(NoiseDensity, perRootHertz) ?? limit),
            ("detector bandwidth", Si(DetectorBandwidth, "Hz")),
            ("exposure", format.Si(Exposure, "s")),
            ("offset", OffsetText(format)),
            ("temperature", Recording.Temperature is { } kelvins ? $"{format.Number(kelvins, 5)} K" : null),
            ("recording", $"column {Recording.Column}: {content}{scale}"),
            ("fitted band", $"{format.Si(Fit.Band.From, "Hz")} to {format.Si(Fit.Band.To, "Hz")}"),
            ("reduced chi-squared", format.Number(Fit.Fit.Goodness().ReducedChiSquared, 3)),
        ];
        return lines.Where(line => !string.IsNullOrEmpty(line.Value)).Select(line => (line.Name, line.Value!));
    }

    /// <summary>A high harmonic of the mains comes with lower ones. Alone, it may be a mode that lies there by chance.</summary>
    private bool MayBeMode(FoundPeak peak) => peak.Kind == FoundPeak.Line || (peak.Kind == FoundPeak.MainsLine
        && peak.Frequency > Mains.AboveThirdHarmonics && !Peaks.Any(other => other.Kind == peak.Kind && other.Frequency < peak.Frequency));

    /// <summary>How far a line would answer the trap if it were a mode, with the lowest Q that the resolution allows.</summary>
    private double LeastResponse(FoundPeak line) =>
        line.Rms * line.Rms / Fit.Mode.Variance * line.Frequency / Recording.Spectrum.ResolutionAt(line.Frequency);

    private string? OffsetText(NumberFormat format)
    {
        if (Recording.Spectrum.Offset is not { } raw) return null;
        return Offset is null
            ? $"{format.Number(raw, 4)} in the recording's unit"
            : $"{format.Si(Offset, "m")}, drifting by {format.Si(Drift, "m/s")}";
    }

    private static void RequireWithinInterval(double exposure, Spectrum spectrum)
    {
        const double Rounding = 1.01;
        double interval = 1 / (spectrum.Rate ?? 2 * spectrum.Extent.To);
        if (exposure <= Rounding * interval) return;
        throw new BadInputException(
            $"--exposure is {NumberText.Rounded(exposure)} s, but a reading is taken every {NumberText.Rounded(interval, 4)} s. " +
            "Give the time for which the shutter is open in one frame, with its unit, as in --exposure 5ms.");
    }

    private static Estimate RootOf(Estimate square) => new(Math.Sqrt(square.Value), square.Error / (2 * Math.Sqrt(square.Value)));
}
