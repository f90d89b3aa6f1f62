using System.Numerics;
using CsCheck;
using Demon.Calibration.Fitting;
using MathNet.Numerics;

namespace Demon.Features.Tests.Calibration;

public sealed class SpectrumTests
{
    private const double Rate = 1000;

    [Fact]
    public void An_aliased_mode_is_the_sum_of_its_images() =>
        Gen.Select(Gen.Double[-1.5, 4], Gen.Double[20, 900], Gen.Double[1, 499]).Check(30, drawn =>
        {
            const int Images = 2000;
            (double decades, double resonance, double frequency) = drawn;
            double[] images = [.. Enumerable.Range(-Images, 2 * Images + 1).Select(n => Math.Abs(frequency + n * Rate))];
            foreach (Mode mode in (Mode[])[new Oscillator(2, resonance, Math.Pow(10, decades)), new MasslessMode(2, resonance)])
            {
                double summed = Densities(mode, images, aliasingRate: null).Sum();
                Assert.Equal(1, Densities(mode, [frequency], Rate)[0] / summed, 1e-3);
            }
        });

    [Fact]
    public void A_mode_behind_a_filter_and_a_shutter_is_the_sum_of_its_images() =>
        Gen.Select(Gen.Double[-1.5, 4], Gen.Double[20, 900], Gen.Double[1, 499], Gen.Double[0, 1], Gen.Double[0, 0.9]).Check(30, drawn =>
        {
            const int Images = 2000;
            (double decades, double resonance, double frequency, double open, double instant) = drawn;
            double Passed(double f)
            {
                Complex diode = instant + (1 - instant) / new Complex(1, f / (300 * (1 - instant)));
                return Math.Pow(diode.Magnitude * Trig.Sinc(f * open / Rate), 2);
            }

            var grid = new FrequencyGrid([frequency], Rate) { Exposure = open / Rate };
            double[] images = [.. Enumerable.Range(-Images, 2 * Images + 1).Select(n => Math.Abs(frequency + n * Rate))];
            foreach (Mode mode in (Mode[])[new Oscillator(2, resonance, Math.Pow(10, decades)), new MasslessMode(2, resonance)])
            {
                double summed = images.Sum(image => mode.DensityAt(image) * Passed(image));
                Assert.Equal(1, grid.Densities([mode, new DetectorFilter(300, instant)])[0] / summed, 1e-3);
            }
        });

    [Fact]
    public void An_overdamped_oscillator_has_the_spectrum_of_a_filtered_bead() =>
        Gen.Select(Gen.Double[0.01, 0.5], Gen.Double[1, 499]).Check(20, drawn =>
        {
            var oscillator = new Oscillator(2, 150, drawn.Item1);
            (MasslessMode bead, double bandwidth) = oscillator.AsFilteredBead();
            var grid = new FrequencyGrid([drawn.Item2], Rate);
            Assert.Equal(1, grid.Densities([bead, new DetectorFilter(bandwidth)])[0] / grid.Densities([oscillator])[0], 1e-6);
        });

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.5)]
    [InlineData(30)]
    public void The_density_of_a_mode_integrates_to_its_variance(double quality)
    {
        const int Steps = 5000;
        const double Step = Rate / 2 / Steps;
        double[] frequencies = [.. Enumerable.Range(0, Steps).Select(i => (i + 0.5) * Step)];
        Assert.Equal(3, Densities(new Oscillator(3, 120, quality), frequencies, Rate).Sum() * Step, 1e-4);
    }

    [Theory]
    [InlineData(1 << 16)]
    [InlineData(1 << 10)]
    public void White_noise_keeps_its_density_under_an_offset_and_a_ramp_in_one_segment_or_many(int segmentLength)
    {
        var random = new Random(1);
        var periodogram = new Periodogram(segmentLength);
        for (int i = 0; i < 50_000; i++) periodogram.Add(1e6 + 0.1 * i + random.NextDouble());
        const double UniformVariance = 1.0 / 12;
        Spectrum spectrum = periodogram.Finish(Rate)!;
        Assert.Equal(1, Spectrum.Mean(spectrum.Densities.Span) / (2 * UniformVariance / Rate), 0.015);
        Assert.Equal(1e6 + 0.1 * 49_999 / 2 + 0.5, spectrum.Offset!.Value, 0.005);
        Assert.Equal(0.1 * Rate, spectrum.Slope!.Value, 1e-3);
    }

    private static double[] Densities(Mode mode, double[] frequencies, double? aliasingRate)
    {
        double[] densities = new double[frequencies.Length];
        mode.AddTo(densities, new FrequencyGrid(frequencies, aliasingRate));
        return densities;
    }
}
