using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Demon.Reports.Figures;
using SkiaSharp;

namespace Demon.Features.Tests.Reports.Figures;

public sealed class DrawingTests
{
    private static readonly Figure Sample = new("sample", "Work ⟨W⟩", "", new("t (1/ω₀)"), new("P(W) (1/kT)", Log: true),
    [
        new("measured", Mark.Dots, Ink.Blue, [new(1, 0.5, 0.1), new(2, 0.01, 0.02), new(3, 0), new(4, double.NaN)]),
        Series.Curve("theory", Mark.Dashed, Ink.Vermilion, 0, 4, x => Math.Exp(-x * x)),
        Series.Level("ceiling", 2),
    ]);

    [Fact]
    public void An_SVG_draws_its_text_as_outlines()
    {
        XElement svg = XElement.Parse(Svg(Sample));
        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName == "text");
        string[] labels = [.. svg.Descendants().Attributes("aria-label").Select(label => label.Value)];
        Assert.Subset(labels.ToHashSet(),
            new HashSet<string> { "Work ⟨W⟩", "t (1/ω₀)", "P(W) (1/kT)", "measured", "theory", "ceiling", "10⁻⁴" });
        Assert.DoesNotContain(svg.Descendants().Attributes("id"), id => id.Value == "glyph0");
    }

    [Fact]
    public void A_short_logarithmic_axis_has_round_labels()
    {
        Series falling = new("work", Mark.Dots, Ink.Blue, [new(100, 6.9), new(200, 4.46)]);
        XElement svg = XElement.Parse(Svg(Sample with { Series = [falling] }));
        Assert.Subset(svg.Descendants().Attributes("aria-label").Select(label => label.Value).ToHashSet(),
            new HashSet<string> { "4.5", "5", "5.5", "6", "6.5" });
    }

    [Fact]
    public void A_PNG_shows_its_title_and_its_data()
    {
        using SKBitmap titled = Png(Sample), blank = Png(Sample with { Title = "." });
        int InkOnTop(SKBitmap picture) => picture.Pixels.Take(70 * picture.Width).Count(pixel => pixel.Red < 100);
        Assert.True(InkOnTop(titled) > InkOnTop(blank) + 100);
        Assert.Contains(new SKColor(0xFF000000 | (uint)Ink.Blue), titled.Pixels);
        Assert.Contains(new SKColor(0xFF000000 | (uint)Ink.Vermilion), titled.Pixels);
    }

    [Fact]
    public void A_long_legend_wraps_and_stays_inside_the_picture()
    {
        Series[] many = [.. Enumerable.Range(0, 7).Select(i => Sample.Series[0] with { Label = $"a rather long label, number {i}" })];
        double[] heights = [.. XElement.Parse(Svg(Sample with { Series = many })).Descendants()
            .Where(element => ((string?)element.Attribute("aria-label"))?.StartsWith("a rather", StringComparison.Ordinal) == true)
            .Select(label => Regex.Matches((string)label.Attribute("transform")!, @"translate\(\S+ (\S+)\)")
                .Sum(shift => double.Parse(shift.Groups[1].Value, CultureInfo.InvariantCulture)))];
        Assert.Equal(7, heights.Length);
        Assert.InRange(heights.Distinct().Count(), 3, 4);
        Assert.All(heights, height => Assert.InRange(height, Drawing.Height - 100, Drawing.Height - 3));
    }

    [Fact]
    public void A_figure_is_the_same_bytes_every_time() => Assert.Equal(Svg(Sample), Svg(Sample));

    [Theory]
    [InlineData("<script>alert(1)</script> & \"more\"", "<script>alert(1)</script> & \"more\"")]
    [InlineData("a\u0001b\nc", "a\uFFFDb\uFFFDc")]
    public void Any_label_stays_text(string title, string shown)
    {
        XElement svg = XElement.Parse(Svg(Sample with { Title = title }));
        Assert.Contains(svg.Descendants().Attributes("aria-label"), label => label.Value == shown);
        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName == "script");
    }

    [Theory]
    [InlineData("Жё", true)]
    [InlineData("ϕέ", true)]
    [InlineData("位置", false)]
    [InlineData("k_שם", false)]
    public void A_name_in_any_script_is_drawn(string name, bool isInFont)
    {
        Figure Named(string label) => Sample with { Series = [Sample.Series[0] with { Label = label }] };
        XElement legend = XElement.Parse(Svg(Named(name))).Descendants().Single(part => (string?)part.Attribute("aria-label") == name);
        Assert.Equal(isInFont ? "" : name, legend.Value);
        Assert.DoesNotContain(legend.Descendants().Attributes(), link => link.Value == "#glyph0");

        using SKBitmap picture = Png(Named(name)), another = Png(Named(name[..^1] + "力"));
        Assert.False(picture.Pixels.SequenceEqual(another.Pixels));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.97)]
    [InlineData(-1e200)]
    public void A_constant_lies_inside_its_axis(double value)
    {
        var scale = Scale.Of(new Axis("y"), [value, value], margin: 0.05);
        Assert.True(scale.From < value && value < scale.To);
    }

    private static string Svg(Figure figure)
    {
        using var drawing = new Drawing(figure);
        return drawing.Svg();
    }

    private static SKBitmap Png(Figure figure)
    {
        using var drawing = new Drawing(figure);
        return SKBitmap.Decode(drawing.Png());
    }
}
