using Demon.Experiments.Units;

namespace Demon.Features.Tests.Experiments.Units;

public sealed class QuantityTests
{
    [Theory]
    [InlineData("28 us", "Time", 28e-6)]
    [InlineData("28µs", "Time", 28e-6)]
    [InlineData("28\u202Fμs", "Time", 28e-6)]
    [InlineData("28 US", "Time", 28e-6)]
    [InlineData("0.028 msec", "Time", 28e-6)]
    [InlineData("1,09 kHz", "Frequency", 1090)]
    [InlineData("1.09 KHZ", "Frequency", 1090)]
    [InlineData("1 090 Hz", "Frequency", 1090)]
    [InlineData("2 MHz", "Frequency", 2e6)]
    [InlineData("2 mHz", "Frequency", 2e-3)]
    [InlineData("6.283185307179586 krad/s", "Frequency", 1000)]
    [InlineData("4e-3 N/m", "Stiffness", 4e-3)]
    [InlineData("4 mN/m", "Stiffness", 4e-3)]
    [InlineData("4 pN / nm", "Stiffness", 4e-3)]
    [InlineData("4 mN m^-1", "Stiffness", 4e-3)]
    [InlineData("10 pm", "Length", 1e-11)]
    [InlineData("3 mm", "Length", 3e-3)]
    [InlineData("2 Å", "Length", 2e-10)]
    [InlineData("5 nm/ms", "Velocity", 5e-6)]
    [InlineData("5 µm·s⁻¹", "Velocity", 5e-6)]
    [InlineData("20 mK", "Temperature", 0.02)]
    [InlineData("-3,15 °C", "Temperature", 270)]
    public void Units_are_read_as_people_type_them(string text, string dimension, double si) =>
        Assert.Equal(si, Quantity.Parse(text, Enum.Parse<Dimension>(dimension)).Value, si * 1e-15);

    [Theory]
    [InlineData("1,090 Hz", "Frequency", "Write 1.090 or 1090")]
    [InlineData("2 mhz", "Frequency", "unknown unit")]
    [InlineData("4 MN/M", "Stiffness", "unknown unit")]
    [InlineData("3 nm", "Time", "measures a length")]
    [InlineData("us", "Time", "must be a number")]
    [InlineData("1 2 us", "Time", "must be a number")]
    public void What_could_be_misread_is_refused(string text, string dimension, string reason) =>
        Assert.Contains(reason, Assert.Throws<FormatException>(() => Quantity.Parse(text, Enum.Parse<Dimension>(dimension))).Message);
}
