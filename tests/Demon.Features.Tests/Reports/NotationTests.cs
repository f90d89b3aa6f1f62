using Demon.Reports;

namespace Demon.Features.Tests.Reports;

public sealed class NotationTests
{
    [Theory]
    [InlineData(0.968812762, "0.9688")]
    [InlineData(-7, "−7")]
    [InlineData(12345.6, "12350")]
    [InlineData(0.00012, "0.00012")]
    [InlineData(2.7e-18, "2.7×10⁻¹⁸")]
    [InlineData(1e8, "10⁸")]
    [InlineData(9.99999, "10")]
    [InlineData(double.NaN, "—")]
    public void A_number_has_four_digits_at_most(double value, string expected) => Assert.Equal(expected, Notation.Number(value));

    [Theory]
    [InlineData(0.968812762, 0.0000114, "0.968813 ± 0.000011")]
    [InlineData(-0.5077, 0.03, "−0.508 ± 0.030")]
    [InlineData(3.98123e-18, 2.1e-21, "3.9812×10⁻¹⁸ ± 2.1×10⁻²¹")]
    [InlineData(0, 1e-12, "0 ± 10⁻¹²")]
    [InlineData(7, 0, "7")]
    public void A_value_is_rounded_to_its_error(double value, double error, string expected) =>
        Assert.Equal(expected, Notation.WithError(value, error));
}
