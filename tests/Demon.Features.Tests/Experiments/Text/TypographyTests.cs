using Demon.Experiments.Settings;
using Demon.Features.Tests.Systems;
using Demon.Systems.Model;

namespace Demon.Features.Tests.Experiments.Text;

public sealed class TypographyTests
{
    [Theory]
    [InlineData("\"a−1 “b” „c\u00A0d.csv\"", "a−1 “b” „c\u00A0d.csv")]
    [InlineData("'a−1 “b” #.csv'", "a−1 “b” #.csv")]
    [InlineData("\"a\\\"−b\"", "a\"−b")]
    [InlineData("\"\"\"a\"−“b”\"\"\"", "a\"−“b”")]
    [InlineData("'''it's−“b”'''", "it's−“b”")]
    [InlineData("“a−1.csv”", "a−1.csv")]
    [InlineData("„a−1.csv“", "a−1.csv")]
    [InlineData("\"a−1.csv”", "a−1.csv")]
    public void A_string_stays_as_typed_in_a_file_and_on_the_command_line(string typed, string expected)
    {
        RawSettings file = TomlSettings.Parse($"# it's 3\" wide\nprotocol.table\u00A0= {typed}\ncontrols.a = −1.5e−3 # “b”", "lab.toml");
        Assert.Equal([expected, -1.5e-3], file.Settings.Select(setting => setting.Value));
        Assert.Equal(expected, Overrides.Parse($"protocol.table={typed}").Settings.Single().Value);
    }

    [Fact]
    public void A_bare_word_on_the_command_line_stays_as_typed_and_a_number_is_read()
    {
        Assert.Equal("a−“1”.csv", Overrides.ValueOf("a−“1”.csv"));
        Assert.Equal(new object[] { -1.5, "x" }, Overrides.ValueOf("[−1.5, “x”]"));
    }

    [Fact]
    public void A_pasted_formula_is_the_same_function()
    {
        string pasted = Tasks.Drag.Replace("\"(x - L)^2/2\"", "“(x\u00A0−\u202FL)^2/2”");
        Assert.Equal(8, new Potential(new Equations(Tasks.Read(pasted).Task)).Energy(1, [5]));
    }

    [Theory]
    [InlineData("controls.Жё = 1")]
    [InlineData("[controls.Жё]")]
    public void A_bare_name_beyond_ASCII_is_told_its_cure(string line) =>
        Refusal.Says(() => TomlSettings.Parse(line, "lab.toml"), "Put the name in quotes: \"Жё\"");
}
