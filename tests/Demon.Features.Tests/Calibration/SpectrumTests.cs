using CsCheck;
using Demon.Calibration.Fitting;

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
        Assert.Equal(1, Spectrum.Mean(periodogram.Finish(Rate)!.Densities.Span) / (2 * UniformVariance / Rate), 0.015);
    }

    private static double[] Densities(Mode mode, double[] frequencies, double? aliasingRate)
    {
        double[] densities = new double[frequencies.Length];
        mode.AddTo(densities, new FrequencyGrid(frequencies, aliasingRate));
        return densities;
    }
}
