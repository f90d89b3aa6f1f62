using Demon.Calibration;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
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

    private CalibrationResult Calibrate(IEnumerable<double> samples, string? unit = null, string? temperature = null)
    {
        string path = temporary.Write("trace.txt", string.Join('\n', samples.Select(NumberText.Exact)));
        return CalibrationResult.Of(Recording.Read(path, CalibrationOptions.Parse("10 kHz", unit, temperature: temperature)), band: null);
    }

    private PowerExperiment ExperimentOf(CalibrationResult result) =>
        (PowerExperiment)Experiment.Load(temporary.Write("experiment.toml", CalibratedExperiment.ToToml(result)));
}
