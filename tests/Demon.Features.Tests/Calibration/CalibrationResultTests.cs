using Demon.Calibration;
using Demon.Calibration.Fitting;
using Demon.Experiments;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
using Demon.Physics;
using Demon.Trap;

namespace Demon.Features.Tests.Calibration;

public sealed class CalibrationResultTests : IDisposable
{
    private const double Rate = 10_000;

    private readonly TemporaryFolder temporary = new();

    [Fact]
    public void A_trace_in_nanometres_gives_SI_values_and_the_same_apparatus()
    {
        CalibrationResult result = Calibrate(new ThermalTrace(1090, 7, Rate, 0.2).Samples(seed: 1).Take(30_000), "nm", "21.85 C");
        Assert.Empty(result.Warnings);
        Assert.Equal(4.073e-3, result.Stiffness!.Value.Value, 3 * result.Stiffness.Value.Error);
        Assert.Equal(2.828e-12, result.NoiseDensity!.Value.Value, 3 * result.NoiseDensity.Value.Error);
        Assert.Null(result.CornerFrequency);

        PowerExperiment experiment = ExperimentOf(result);
        Assert.Equal(295, experiment.Scale.Temperature!.Value, 1e-6);
        Assert.Equal(7, experiment.Apparatus.Quality, 0.6);
        Assert.Equal(Math.Tau * 1090 / Rate, experiment.Apparatus.Step, 0.005);
        Assert.Equal(0.2, experiment.Apparatus.PositionNoise, 0.015);
    }

    [Fact]
    public void A_bead_without_a_length_scale_gives_its_corner_and_an_experiment_that_relaxes_alike()
    {
        CalibrationResult result = Calibrate(new ThermalTrace(40_000, 0.002, Rate, 0.3).Samples(seed: 1).Take(30_000).Select(x => 50 * x));
        Assert.Equal(80, result.CornerFrequency!.Value.Value, 3 * result.CornerFrequency.Value.Error);
        Assert.All([result.Frequency, result.Quality, result.Stiffness, result.NoiseDensity], estimate => Assert.Null(estimate));
        Assert.Contains("--sensitivity", Assert.Single(result.Warnings));

        PowerExperiment experiment = ExperimentOf(result);
        double decayInAnInterval = experiment.Apparatus.Step * experiment.Apparatus.Quality;
        Assert.Equal(Math.Tau * result.CornerFrequency.Value.Value / Rate, decayInAnInterval, 1e-6);
        Assert.Equal(0.3, experiment.Apparatus.PositionNoise, 0.03);
    }

    [Theory]
    [InlineData("nm", "295")]
    [InlineData(null, null)]
    public void The_experiment_has_the_further_modes_and_tolerances_that_cover_the_truth(string? unit, string? temperature)
    {
        IEnumerable<double> second = new ThermalTrace(2700, 25, Rate, 0).Samples(seed: 2);
        IEnumerable<double> samples = new ThermalTrace(430, 7, Rate, 0.05).Samples(seed: 1).Zip(second, (x, y) => 30 + 2 * x + 0.4 * y);
        CalibrationResult result = Calibrate(samples.Take(30_000), unit, temperature);
        Assert.Equal(30, result.Recording.Spectrum.Offset!.Value, 0.05);
        Assert.Equal(unit is null ? null : 30, result.Offset is { } offset ? Math.Round(offset * 1e9) : (double?)null);

        PowerExperiment experiment = ExperimentOf(result);
        OscillatorMode mode = Assert.Single(experiment.Apparatus.Modes.Items);
        Tolerance tolerance = experiment.Tolerance!;
        Assert.Equal(0.2, mode.Rms, 0.015);
        Assert.Null(mode.Drive);
        Assert.Equal(1, 2700 / (mode.Frequency * result.Frequency!.Value.Value), tolerance.Frequency);
        Assert.Equal(1, 25 / mode.Quality, tolerance.Quality);
        Assert.InRange(tolerance.Frequency, 0.015, 0.03);
        Assert.InRange(tolerance.Quality, 0.15, 0.3);
        Assert.Equal(0.2, tolerance.Gain);
        Assert.Equal(0.25, tolerance.Delay, 1e-6);
    }

    [Fact]
    public void An_overdamped_oscillator_becomes_a_filtered_bead_unless_the_detector_is_known_to_be_fast()
    {
        // The free motion decays at 100 Hz and at 1,600 Hz.
        double[] samples = [.. new ThermalTrace(400, 4.0 / 17, Rate, 0.01).Samples(seed: 1).Take(30_000)];
        CalibrationResult doubtful = Calibrate(samples, "nm", "295");
        Assert.Contains("cannot tell", Assert.Single(doubtful.Warnings));
        Assert.Null(doubtful.Quality);
        PowerExperiment bead = ExperimentOf(doubtful);
        Assert.Equal(Apparatus.MinQuality, bead.Apparatus.Quality);
        Assert.Equal(1600, bead.Apparatus.DetectorBandwidth * bead.Scale.Frequency!.Value, 100.0);

        CalibrationResult told = Calibrate(samples, "nm", "295", bandwidth: "none");
        Assert.Empty(told.Warnings);
        Apparatus inertial = ExperimentOf(told).Apparatus;
        Assert.Equal(4.0 / 17, inertial.Quality, 0.02);
        Assert.Equal(double.PositiveInfinity, inertial.DetectorBandwidth);
    }

    [Fact]
    public void An_exposure_becomes_a_low_pass_of_half_its_lag_and_must_fit_into_an_interval()
    {
        double[] frames = [.. new ThermalTrace(1e7, 1e-4, 8 * Rate, 0.1).Samples(seed: 1).Chunk(8).Select(Enumerable.Average).Take(8192)];
        PowerExperiment experiment = ExperimentOf(Calibrate(frames, exposure: "0.1 ms"));
        Assert.Equal(50e-6, 1 / (Math.Tau * experiment.Apparatus.DetectorBandwidth * experiment.Scale.Frequency!.Value), 1e-9);
        Assert.Contains("every 0.0001 s", Assert.Throws<BadInputException>(() => Calibrate(frames, exposure: "5")).Message);
    }

    [Theory]
    [InlineData(3183, "line at 318")]
    [InlineData(1080, "mains at 10")]
    public void A_tone_that_may_be_a_sharp_mode_is_warned_of_in_the_export_too(double frequency, string peak)
    {
        IEnumerable<double> samples =
            new ThermalTrace(430, 7, Rate, 0.05).Samples(seed: 1).Select((x, i) => x + 0.2 * Math.Sin(Math.Tau * frequency / Rate * i));
        CalibrationResult result = Calibrate(samples.Take(8192), "nm", "295");
        Assert.Contains(peak, Assert.Single(result.Warnings));
        Assert.Empty(result.FurtherModes);
        Assert.Equal(frequency, KnownUpTo(result), 2.0);
    }

    [Fact]
    public void The_experiment_says_how_far_a_trace_or_a_spectrum_has_shown_the_modes()
    {
        Assert.Equal(Rate / 2, KnownUpTo(Calibrate(new ThermalTrace(430, 7, Rate, 0.05).Samples(seed: 1).Take(8192))), 0.1);

        var random = new Random(1);
        double Density(double f) => (1 + 0.2 * random.NextDouble()) / (Math.Pow(1 - f * f / 1e6, 2) + f * f / 49e6);
        IEnumerable<string> rows = Enumerable.Range(1, 400).Select(i => $"{5 * i},{NumberText.Exact(Density(5 * i))}");
        string path = temporary.Write("spectrum.csv", string.Join('\n', rows.Prepend("Sample rate: 25 kHz\nf (Hz),psd (nm^2/Hz)")));
        var result = CalibrationResult.Of(Recording.Read(path, new CalibrationOptions()), band: null);
        Assert.Contains(result.Warnings, warning => warning.Contains("Record a wider band", StringComparison.Ordinal));
        Assert.Equal(2000, KnownUpTo(result), 5.0);
    }

    [Theory]
    [InlineData(6834)]
    [InlineData(18_166)]
    [InlineData(81_834)]
    public void A_mode_that_is_fitted_at_any_alias_is_given_at_the_lowest(double frequency)
    {
        FurtherMode lowest = new FurtherMode(new(frequency, 1), new(frequency / 200, 1), new(1, 1)).BelowHalfOf(25_000);
        Assert.Equal(6834, lowest.Frequency.Value, 1e-6);
        Assert.Equal(200, lowest.Frequency.Value / lowest.Quality.Value, 1e-6);
    }

    [Fact]
    public void A_resonance_beside_a_bead_is_written_with_a_warning()
    {
        IEnumerable<double> resonance = new ThermalTrace(3000, 35, Rate, 0).Samples(seed: 2);
        IEnumerable<double> samples = new ThermalTrace(1e5, 1e-3, Rate, 0.1).Samples(seed: 1).Zip(resonance, (x, y) => x + 0.1 * y);
        CalibrationResult result = Calibrate(samples.Take(20_000), "nm", "295");
        Assert.Contains("electronics", Assert.Single(result.Warnings));
        Assert.Equal(0.1, Assert.Single(ExperimentOf(result).Apparatus.Modes.Items).Rms, 0.015);
    }

    [Fact]
    public void Noise_that_the_motion_hides_has_only_a_limit()
    {
        CalibrationResult result = Calibrate(new ThermalTrace(1090, 7, Rate, 0).Samples(seed: 1).Take(8192), "nm", "295");
        Assert.Null(result.NoiseDensity);
        Assert.InRange(result.NoiseDensityLimit!.Value, 1e-15, 3e-13);
    }

    [Fact]
    public void A_record_shorter_than_the_ring_down_is_warned_of()
    {
        CalibrationResult result = Calibrate(new ThermalTrace(1090, 1e5, Rate, 0.05).Samples(seed: 1).Take(8192), "nm", "295");
        Assert.Equal(1090, result.Frequency!.Value.Value, 1.0);
        Assert.Contains(result.Warnings, warning => warning.Contains("too short", StringComparison.Ordinal));
    }

    [Fact]
    public void A_resonance_that_wanders_is_called_a_misfit()
    {
        IEnumerable<double> samples = Enumerable.Range(0, 8)
            .SelectMany(part => new ThermalTrace(1000 + 40 * part, 40, Rate, 0.05).Samples(seed: part).Take(8192));
        Assert.Contains(Calibrate(samples, "nm", "295").Warnings, warning => warning.Contains("does not fit", StringComparison.Ordinal));
    }

    public void Dispose() => temporary.Dispose();

    private CalibrationResult Calibrate(
        IEnumerable<double> samples, string? unit = null, string? temperature = null, string? exposure = null, string? bandwidth = null)
    {
        string path = temporary.Write("trace.txt", string.Join('\n', samples.Select(NumberText.Exact)));
        var options = CalibrationOptions.Parse("10 kHz", unit, temperature: temperature, exposure: exposure, detectorBandwidth: bandwidth);
        return CalibrationResult.Of(Recording.Read(path, options), band: null, options.Detector);
    }

    private double KnownUpTo(CalibrationResult result)
    {
        PowerExperiment experiment = ExperimentOf(result);
        return experiment.Tolerance!.KnownUpTo * experiment.Scale.Frequency!.Value;
    }

    private PowerExperiment ExperimentOf(CalibrationResult result) =>
        (PowerExperiment)Experiment.Load(temporary.Write("experiment.toml", CalibratedExperiment.ToToml(result)));
}
