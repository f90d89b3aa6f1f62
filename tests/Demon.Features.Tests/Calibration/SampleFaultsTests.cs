using System.Globalization;
using Demon.Calibration;

namespace Demon.Features.Tests.Calibration;

public sealed class SampleFaultsTests : IDisposable
{
    private const double Rate = 4000;
    private const int Length = 20_000;

    private static readonly double[] Samples = [.. new ThermalTrace(300, 5, Rate, 0.1).Samples(seed: 1).Take(Length)];

    private readonly TemporaryFolder temporary = new();

    [Theory]
    [InlineData(30)]
    [InlineData(9.9e37)]
    public void A_glitch_is_named_with_its_line(double glitch)
    {
        string warning = Assert.Single(WarningsOf(Samples.Select((x, i) => i == 700 ? glitch : x)));
        Assert.Matches("line 70[12]: the signal jumps", warning);
    }

    [Fact]
    public void A_dropout_is_named_with_its_line()
    {
        string warning = Assert.Single(WarningsOf(Samples.Select((x, i) => i is >= 700 and < 1000 ? 0 : x)));
        Assert.Contains("line 701: the signal stays at 0 for 300 samples", warning);
    }

    [Theory]
    [InlineData(-9, 2)]
    [InlineData(-2, 9)]
    public void Clipping_at_either_end_is_counted(double lowest, double highest)
    {
        int clipped = Samples.Count(x => x < lowest || x > highest);
        string warning = Assert.Single(WarningsOf(Samples.Select(x => Math.Clamp(x, lowest, highest))));
        Assert.Contains($"{clipped} samples have the extreme value", warning);
    }

    /// <summary>The resolution is that of a converter, in σ.</summary>
    [Theory]
    [InlineData(300, 5, 1e-6)]
    [InlineData(300, 5, 0.25)]
    [InlineData(300, 0.02, 0.25)]
    [InlineData(10, 2, 0.05)]
    [InlineData(300, 100, 0.01)]
    public void A_sound_trace_has_no_fault_even_with_few_digits(double frequency, double quality, double resolution)
    {
        for (int seed = 0; seed < 5; seed++)
        {
            IEnumerable<double> samples = new ThermalTrace(frequency, quality, Rate, Noise: 0).Samples(seed).Take(Length);
            Assert.Empty(WarningsOf(samples.Select(x => Math.Round(x / resolution))));
        }
    }

    public void Dispose() => temporary.Dispose();

    private IReadOnlyList<string> WarningsOf(IEnumerable<double> samples)
    {
        string text = string.Join('\n', samples.Select(x => x.ToString(CultureInfo.InvariantCulture)));
        var options = CalibrationOptions.Parse(rate: "4 kHz", unit: "nm", temperature: "295 K");
        return Recording.Read(temporary.Write("trace.csv", text), options).Warnings;
    }
}
