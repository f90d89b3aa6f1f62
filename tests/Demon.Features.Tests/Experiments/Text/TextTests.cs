using System.Text;
using CsCheck;
using Demon.Experiments.Text;

namespace Demon.Features.Tests.Experiments.Text;

public sealed class TextTests
{
    [Theory]
    [InlineData(65001, true)]
    [InlineData(65001, false)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(28591, false)]
    public void Every_encoding_and_line_ending_gives_the_same_text(int codePage, bool mark)
    {
        var encoding = Encoding.GetEncoding(codePage);
        byte[] bytes = [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("a = 28 µs\r\nb\rc\n")];
        Assert.Equal("a = 28 µs\nb\nc\n", TextFile.Decode(bytes, "f"));
    }

    [Fact]
    public void A_spreadsheet_is_not_taken_for_text() =>
        Refusal.Says(() => TextFile.Decode("PK\u0003\u0004\u0014\0\0\0"u8, "t.xlsx"), "t.xlsx", "CSV");

    [Fact]
    public void A_file_past_the_limit_is_refused()
    {
        using var folder = new TemporaryFolder();
        Refusal.Says(() => TextFile.Read(folder.Write("big", new string('#', (1 << 20) + 1)), 1 << 20), "larger than 1 MB");
    }

    [Theory]
    [InlineData("1,09", 1.09)]
    [InlineData("0,125", 0.125)]
    [InlineData("−2,5e-3", -0.0025)]
    [InlineData("1 090", 1090.0)]
    [InlineData("1,090.5", 1090.5)]
    [InlineData("1.090,5", 1090.5)]
    [InlineData("3,000,000", 3e6)]
    [InlineData("1.090", 1.09)]
    [InlineData("1,090", null)]
    [InlineData("1,2,3", null)]
    [InlineData("1 2", null)]
    [InlineData("NaN", null)]
    [InlineData("1e999", null)]
    [InlineData("", null)]
    public void Numbers_are_read_as_people_type_them_and_never_guessed(string text, double? expected) =>
        Assert.Equal(expected, NumberText.Parse(text));

    [Fact]
    public void Small_counts_and_rates_have_no_exponent() =>
        Assert.Equal(["0", "0.0017", "50", "4862", "3.4e7"], ((double[])[0, 1 / 600.0, 50, 4862, 3.41e7]).Select(NumberText.Large));

    [Fact]
    public void Exact_numbers_read_back_to_the_bit() =>
        Gen.Double.Where(double.IsFinite).Check(2000, value => Assert.Equal(value, NumberText.Parse(NumberText.Exact(value))));

    [Fact]
    public void Csv_keeps_text_as_text() => Assert.Equal(
        "a,b,c,d\n\"[8, 8]\",'=1+1,-7,\n0.1,true,,\"say \"\"x\"\"\"\n",
        Csv.Format(["a", "b", "c", "d"], [["[8, 8]", "=1+1", "-7", null], [0.1, true, double.NaN, "say \"x\""]]));
}
