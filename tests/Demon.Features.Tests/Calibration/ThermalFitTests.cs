using Demon.Calibration;
using Demon.Calibration.Fitting;
using Demon.Physics;
using MathNet.Numerics.Distributions;
using Mode = Demon.Calibration.Fitting.Mode;

namespace Demon.Features.Tests.Calibration;

public sealed class ThermalFitTests
{
    private const double Rate = 10_000;

    private const int Substeps = 16;

    private static readonly KnownDetector Fast = new(Bandwidth: double.PositiveInfinity);

    [Theory]
    [InlineData(200, 0.1, 0.03, 1 << 15)]
    [InlineData(1090, 7, 0.1, 20_000)]
    [InlineData(4200, 20, 0.1, 20_000)]
    [InlineData(2300, 1e4, 0.05, 1 << 19)]
    public void A_trace_gives_back_its_oscillator(double frequency, double quality, double noise, int length)
    {
        var truth = new ThermalTrace(frequency, quality, Rate, noise);
        ThermalFit fit = Fit(truth.Samples(seed: 1).Take(length), detector: Fast);
        Assert.True(fit.Fit.Goodness().Fits && !fit.IsNarrowed);
        Covers(frequency, fit.Estimates.Frequency, largestRelativeError: 0.05);
        Covers(quality, fit.Estimates.Quality, 0.2);
        Covers(1, fit.Estimates.Variance, 0.2);
        Covers(truth.NoiseDensity * truth.NoiseDensity, fit.Estimates.Floor, 1);
    }

    [Fact]
    public void The_errors_are_as_large_as_the_scatter()
    {
        var truth = new ThermalTrace(1500, 5, Rate, 0.2);
        double[] distances =
        [
            .. from seed in Enumerable.Range(1, 50)
               let found = Fit(truth.Samples(seed).Take(3000)).Estimates
               from pair in new[] { (found.Frequency!.Value, truth.Frequency), (found.Quality!.Value, truth.Quality), (found.Variance, 1) }
               select (pair.Item1.Value - pair.Item2) / pair.Item1.Error,
        ];
        Assert.InRange(Math.Sqrt(distances.Average(distance => distance * distance)), 0.82, 1.18);
    }

    [Theory]
    [InlineData(5000, 0.01, 0.2)]
    [InlineData(2000, 0.06, 0)]
    [InlineData(2500, 0.25, 0)]
    public void Inertia_that_dies_away_between_samples_is_not_claimed(double frequency, double quality, double noise)
    {
        ThermalFit fit = Fit(new ThermalTrace(frequency, quality, Rate, noise).Samples(seed: 2).Take(1 << 15), detector: Fast);
        Assert.Null(fit.Estimates.Quality);
        Covers(frequency * quality, fit.Estimates.Corner, 0.1);
        Covers(1, fit.Estimates.Variance, 0.1);
    }

    [Theory]
    [InlineData(100, 1500)]
    [InlineData(1000, 6000)]
    public void A_filter_that_may_be_inertia_is_taken_for_a_filter(double corner, double bandwidth)
    {
        ThermalFit fit = Fit(Filtered(FineBead(corner), bandwidth, instant: 0, noise: 0.003).Take(1 << 15));
        Assert.True(fit.IsInertiaInDoubt);
        Assert.Null(fit.Estimates.Quality);
        Covers(corner, fit.Estimates.Corner, 0.1);
        Covers(1, fit.Estimates.Variance, 0.05);
        Covers(bandwidth, fit.Estimates.Bandwidth, 0.3);
    }

    [Fact]
    public void A_photodiode_is_told_from_inertia()
    {
        ThermalFit fit = Fit(Filtered(FineBead(40), pole: 500, instant: 0.4, noise: 0.003).Take(1 << 16));
        Assert.False(fit.IsInertiaInDoubt || fit.IsNarrowed);
        Assert.Equal(0.4, fit.Fit.Filter!.Instant!.Value, 0.06);
        Covers(40, fit.Estimates.Corner, 0.1);
        Covers(500 / 0.6, fit.Estimates.Bandwidth, 0.15);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1500.0)]
    public void A_filter_behind_a_resonance_is_found_or_given(double? given)
    {
        IEnumerable<double> fine = new ThermalTrace(500, 5, Substeps * Rate, 0).Samples(seed: 1);
        ThermalFit fit = Fit(Filtered(fine, 1500, instant: 0, noise: 0.01).Take(1 << 16), detector: new KnownDetector(Bandwidth: given));
        Assert.False(fit.IsInertiaInDoubt || fit.IsNarrowed);
        Covers(5, fit.Estimates.Quality, 0.05);
        Covers(1, fit.Estimates.Variance, 0.05);
        if (given is null) Covers(1500, fit.Estimates.Bandwidth, 0.1);
    }

    [Theory]
    [InlineData(Substeps)]
    [InlineData(Substeps / 2)]
    public void An_exposure_is_allowed_for(int open)
    {
        var random = new Random(1);
        IEnumerable<double> frames = FineBead(2000).Chunk(Substeps)
            .Select(steps => steps[..open].Average() + Normal.Sample(random, 0, 0.1));
        ThermalFit fit = Fit(frames.Take(1 << 15), detector: new KnownDetector(Exposure: open / (Substeps * Rate)));
        Assert.False(fit.IsInertiaInDoubt);
        Covers(2000, fit.Estimates.Corner, 0.05);
        Covers(1, fit.Estimates.Variance, 0.06);
    }

    [Fact]
    public void Noise_on_a_broad_peak_is_no_further_resonance() => Assert.All(Enumerable.Range(1, 12), seed =>
    {
        IEnumerable<double> second = new ThermalTrace(2734, 25, Rate, 0).Samples(seed + 100);
        IEnumerable<double> samples = new ThermalTrace(436, 7, Rate, 0.05).Samples(seed).Zip(second, (own, other) => own + 0.16 * other);
        Assert.Equal(2, Fit(samples.Take(100_000)).Survey.Fit.Model.OfType<Mode>().Count());
    });

    [Theory]
    [InlineData(4950, 25)]
    [InlineData(600, 60)]
    public void A_further_mode_is_found_at_half_the_rate_and_on_the_first_ones_flank(double frequency, double quality)
    {
        IEnumerable<double> second = new ThermalTrace(frequency, quality, Rate, 0).Samples(seed: 2);
        IEnumerable<double> samples = new ThermalTrace(436, 7, Rate, 0.05).Samples(seed: 1).Zip(second, (own, other) => own + 0.16 * other);
        ThermalFit fit = Fit(samples.Take(1 << 16));
        FurtherMode further = Assert.Single(FoundPeak.In(fit), peak => !peak.IsFitted).Mode!;
        Assert.Equal(frequency, Math.Min(further.Frequency.Value, Rate - further.Frequency.Value), frequency / quality / 2);
        Covers(0.16 * 0.16, further.Variance, 0.2);
    }

    [Theory]
    [InlineData(30, 0)]
    [InlineData(40, 0.25)]
    public void A_driven_tone_among_the_first_frequencies_is_a_line(double tone, double leak)
    {
        var scatter = new Gamma(125, 125, new Random(1));
        double[] frequencies = [.. Enumerable.Range(1, 1000).Select(bin => 10.0 * bin)];
        double Driven(double f) => f == tone ? 300 : Math.Abs(f - tone) == 10 ? 300 * leak : 0;
        double Density(double f) => (1 / (1 + f * f / 4e4) + 1e-3) * scatter.Sample() + Driven(f);
        ThermalFit fit = ThermalFit.Of(Spectrum.OfInstrument(frequencies, [.. frequencies.Select(Density)], rate: null))!;
        Assert.Equal(tone, Assert.Single(fit.Survey.Lines).Frequency, 1.0);
        Covers(200, fit.Estimates.Corner, 0.06);
    }

    [Fact]
    public void Drift_mains_and_a_second_mode_leave_the_values_alone()
    {
        const int Length = 1 << 16;
        IEnumerable<double> second = new ThermalTrace(2700, 30, Rate, 0).Samples(seed: 4);
        double Disturbance(int i) => 500 + 8 * Math.Sin(5.0 * i / Length) + 3 * Math.Sin(Math.Tau * 50 * i / Rate);
        double[] samples =
        [
            .. new ThermalTrace(430, 7, Rate, 0.1).Samples(seed: 3).Zip(second, (own, other) => own + 0.3 * other)
                .Select((sample, i) => sample + Disturbance(i)).Take(Length),
        ];

        ThermalFit fit = Fit(samples);
        Covers(430, fit.Estimates.Frequency, 0.005);
        Covers(1, fit.Estimates.Variance, 0.05);
        Line hum = Assert.Single(fit.Survey.Lines);
        Assert.Equal(50, hum.Frequency, 0.2);
        Covers(2700, Fit(samples, new Band(2000, 3500)).Estimates.Frequency, 0.005);
    }

    [Fact]
    public void A_slow_bead_beside_a_weak_resonance_is_not_taken_for_drift()
    {
        IEnumerable<double> resonance = new ThermalTrace(1025, 35, Rate, 0).Samples(seed: 6);
        IEnumerable<double> bead = new ThermalTrace(500, 0.01, Rate, 0.2).Samples(seed: 5);
        Covers(5, Fit(bead.Zip(resonance, (own, other) => own + 0.1 * other).Take(1 << 16)).Estimates.Corner, 0.2);
    }

    [Fact]
    public void An_averaged_spectrum_gets_its_errors_from_its_scatter()
    {
        const int Averages = 40;
        var scatter = new Gamma(Averages, Averages, new Random(1));
        double[] frequencies = [.. Enumerable.Range(1, 4000).Select(bin => 5.0 * bin)];
        double Density(double f) => 2 / (Math.PI * 3000 * 12) / (Math.Pow(1 - f * f / 9e6, 2) + f * f / (9e6 * 144)) + 1e-6;
        var spectrum = Spectrum.OfInstrument(frequencies, [.. frequencies.Select(f => Density(f) * scatter.Sample())], rate: null);
        Assert.Equal(Averages, spectrum.Weight, 0.3 * Averages);

        ModeEstimates found = ThermalFit.Of(spectrum)!.Estimates;
        Covers(3000, found.Frequency, 0.002);
        Covers(12, found.Quality, 0.03);
        Covers(1e-6, found.Floor, 0.02);
    }

    [Fact]
    public void White_noise_has_no_oscillator() => Assert.Null(ThermalFit.Of(SpectrumOf(Normal.Samples(new Random(1), 0, 1).Take(8192))));

    private static Spectrum SpectrumOf(IEnumerable<double> samples)
    {
        var periodogram = new Periodogram();
        foreach (double sample in samples) periodogram.Add(sample);
        return periodogram.Finish(Rate)!;
    }

    private static ThermalFit Fit(IEnumerable<double> samples, Band? band = null, KnownDetector detector = default) =>
        ThermalFit.Of(SpectrumOf(samples) with { Detector = detector }, band)!;

    /// <summary>A bead of unit variance, in steps far shorter than a sampling interval.</summary>
    private static IEnumerable<double> FineBead(double corner) =>
        new ThermalTrace(corner * 1e5, 1e-5, Substeps * Rate, 0).Samples(seed: 1);

    /// <summary>Passes fine steps through a low-pass by the trapezoidal rule, keeps one of them in each interval, and adds noise.</summary>
    private static IEnumerable<double> Filtered(IEnumerable<double> fine, double pole, double instant, double noise)
    {
        double share = Math.PI * pole / (Substeps * Rate);
        var random = new Random(1);
        double slow = 0;
        double before = 0;
        foreach ((int step, double x) in fine.Index())
        {
            slow = ((1 - share) * slow + share * (x + before)) / (1 + share);
            before = x;
            if (step % Substeps == 0) yield return instant * x + (1 - instant) * slow + Normal.Sample(random, 0, noise);
        }
    }

    private static void Covers(double truth, Estimate? estimate, double largestRelativeError)
    {
        Estimate found = Assert.NotNull(estimate);
        Assert.InRange(found.Error, 0, largestRelativeError * truth);
        Assert.Equal(truth, found.Value, 3.5 * found.Error);
    }
}
