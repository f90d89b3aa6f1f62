using Demon.Reports.Figures;
using Demon.Reports.Pages;

namespace Demon.Features.Tests.Reports.Pages;

public sealed class HtmlTests
{
    private const string Markup = "\"><script>alert(1)</script>";

    private static readonly Figure Curve =
        new("curve", Markup, Markup, new("x"), new("y"), [new(Markup, Mark.Line, Ink.Blue, [new(1, 2)])]);

    [Fact]
    public void Markup_stays_text_wherever_it_stands()
    {
        var section = new Section(
            Markup)
        { Warnings = [Markup], Paragraphs = [Markup], Tables = [new([Markup], [[Markup]])], Figures = [Curve] };
        string html = Html.Of(new(Markup, Markup, [section]), _ => "<svg/>");
        Assert.DoesNotContain("<script", html);
        Assert.Equal(10, html.Split("&quot;&gt;&lt;script&gt;alert(1)&lt;/script&gt;").Length - 1);
    }

    [Fact]
    public void Symbols_get_subscripts_and_other_underscores_stay()
    {
        string html =
            Html.Of(new("t_f", "", [new("") { Paragraphs = ["kT/t_r, ω₀t_f, T_eff; first_f, my_t_r, position_noise"] }]), _ => null);
        Assert.Contains("<h1>t_f</h1>", html);
        Assert.Contains("kT/t<sub>r</sub>, ω₀t<sub>f</sub>, T<sub>eff</sub>; first_f, my_t_r, position_noise", html);
    }

    [Fact]
    public void The_font_is_inside_the_page_and_preloaded() => Assert.Matches(
        """(?s)<link rel="preload" as="font" crossorigin href="(data:font/ttf;base64,[^"]{1000,})">.*src: url\(\1\)""",
        Html.Of(new("", "", []), _ => null));

    [Fact]
    public void A_figure_with_nothing_to_show_is_left_out()
    {
        Figure empty = Curve with { Y = new("y", Log: true), Series = [new("", Mark.Dots, Ink.Blue, [new(1, 0)]), Series.Level("", 1)] };
        Assert.DoesNotContain("<figure>", Html.Of(new("", "", [new("") { Figures = [empty] }]), _ => "<svg/>"));
    }

    [Fact]
    public void A_figure_that_cannot_be_drawn_costs_only_its_picture()
    {
        using var folder = new TemporaryFolder();
        Figure broken = Curve with { Name = "broken", Series = [.. Curve.Series, new("", Mark.Level, Ink.Black, [])] };
        Publication.WriteAll(new("", "", [new("") { Figures = [broken, Curve] }]), folder.Root, Serilog.Core.Logger.None);
        Assert.Equal(["broken.csv", "curve.csv", "curve.png", "curve.svg"],
            Directory.GetFiles(folder["figures"]).Select(Path.GetFileName).Order());
        string html = File.ReadAllText(folder["report.html"]);
        Assert.Contains("could not be drawn", html);
        Assert.Contains("<img", html);
    }
}
