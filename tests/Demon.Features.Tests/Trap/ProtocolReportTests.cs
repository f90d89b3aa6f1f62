using System.Text.Json.Nodes;
using Demon.Experiments.Text;
using Demon.Physics;
using Demon.Reports.Figures;
using Demon.Reports.Fonts;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;
using Demon.Trap;
using Demon.Trap.Report;

namespace Demon.Features.Tests.Trap;

public sealed class ProtocolReportTests
{
    private const string Si = "oscillator.frequency=1 kHz;oscillator.temperature=300 K;oscillator.stiffness=4.141947 mN/m";

    [Theory]
    [InlineData("linear", "", "protocol trace autocovariance variance-gamma entropy-theorem power-velocity-noise")]
    [InlineData("threshold", "", "protocol trace work asymmetry conventions heat heat-theorem power-delay power-position-noise power-gain")]
    [InlineData("linear", "protocol.parameters=[-2];feedback.delay=1.5;feedback.velocity_noise=0.1;feedback.travel=0.5", "autocovariance")]
    [InlineData("linear", "protocol.inputs=[x, x[-1], trap];protocol.parameters=[-5, 5, 0.1];feedback.position_noise=0.01",
        "protocol variance-gamma")]
    [InlineData("linear", "protocol.inputs=[x, trap];protocol.parameters=[0.183, 0.815]", "protocol")]
    [InlineData("linear", "protocol.parameters=[0]", "protocol trace heat")]
    [InlineData("linear", "protocol.inputs=[x, trap];protocol.parameters=[0, 0]", "protocol trace heat")]
    [InlineData("linear", "protocol.parameters=[-1e6];feedback.travel=0.1", "protocol autocovariance")]
    [InlineData("linear", "protocol.parameters=[0.547];feedback.interval=0.5", "protocol autocovariance variance-gamma")]
    [InlineData("linear", "oscillator.quality=1e6;feedback.interval=2e-7;simulation.integrator=euler;protocol.parameters=[-0.5]",
        "protocol work")]
    [InlineData("linear", "oscillator.quality=0.01;feedback.interval=1", "protocol work")]
    [InlineData("linear", "feedback.delay=1", "trace power-delay power-gain")]
    public void Any_protocol_gets_its_figures_and_every_one_can_be_drawn(string preset, string settings, string expected)
    {
        Page page = Analyse(preset, settings).Page("name", null);
        Figure[] figures = [.. page.Sections.SelectMany(section => section.Figures).Where(figure => !figure.IsEmpty)];
        Assert.Subset(figures.Select(figure => figure.Name).ToHashSet(), expected.Split(' ').ToHashSet());
        Assert.Distinct(figures.Select(figure => figure.Name));
        foreach (Figure figure in figures)
        {
            using var drawing = new Drawing(figure);
            Assert.DoesNotContain("\"glyph0\"", drawing.Svg());
        }

        string text = Text(page);
        Assert.DoesNotContain("NaN", text);
        using var font = new SkiaSharp.SKFont(ReportFont.Register());
        Assert.All(text.Distinct(), letter => Assert.NotEqual(0, font.GetGlyph(letter)));
    }

    [Fact]
    public void An_unstable_protocol_is_called_so_and_has_no_numbers()
    {
        ProtocolReport report = Analyse("linear", "protocol.parameters=[-10.1]");
        Assert.Contains("unstable", report.Page("name", null).Sections[0].Warnings[0]);
        Assert.All(Json.Merge(new AnalysisFields(report, 0.1)), field => Assert.Null(field.Value));
    }

    [Fact]
    public void The_ceiling_and_the_apparatus_are_given_in_SI()
    {
        // σ = 1 nm, t_r = 10/(2π kHz), and the ceiling is 0.968965 kT/t_r.
        string text = Text(Analyse("linear", Si + ";feedback.travel=50 nm").Page("name", null));
        Assert.All(["2.522 aW = 608.8 kT/s", "1.592 ms", "31.83 µs", "50 nm", "σω₀ is 6.283 µm/s"],
            expected => Assert.Contains(expected, text));
    }

    [Fact]
    public void The_exact_law_is_that_of_the_reference_and_the_cutoff_can_be_set()
    {
        ProtocolReport report = Analyse("linear", "");
        JsonObject fitted = Json.Merge(new AnalysisFields(report, null)), chosen = Json.Merge(new AnalysisFields(report, 1e-6));
        Assert.Equal(0.00893812471, (double)fitted["vg_rho"]!, 1e-10);
        Assert.Equal(2.16648231, (double)fitted["vg_scale"]!, 1e-7);
        Assert.Equal(2.16648231, (double)fitted["paper_vg_scale"]!, 0.05);
        Assert.Equal(Math.Sqrt(1e-6 / (2 * 50 * 7.1)), (double)chosen["paper_vg_rho"]!, 1e-9);
    }

    [Fact]
    public void A_late_reading_has_a_heat_theorem_but_none_for_entropy()
    {
        var fields = new AnalysisFields(Analyse("linear", "protocol.parameters=[-2];feedback.delay=1"), null);
        Assert.NotEmpty(fields.HeatIft!);
        Assert.Null(fields.EntropyIft);
        Assert.Equal(2, fields.Gain!.Value, 1e-5);
    }

    private static ProtocolReport Analyse(string preset, string settings)
    {
        var experiment =
            PowerExperiment.Load(preset, ["simulation.events=200000", .. settings.Split(';', StringSplitOptions.RemoveEmptyEntries)]);
        var result = PowerResult.Of(experiment, Simulation.Measure(experiment.Apparatus, experiment.Protocol, experiment.Events, 1));
        return ProtocolReport.Simulate(experiment, result, new Depth(experiment.Events, new Sampling(3, 128)), new ParallelOptions());
    }

    private static string Text(Page page) =>
        string.Join(' ', page.Sections.SelectMany(section => section.Warnings.Concat(section.Paragraphs)
        .Concat(section.Tables.SelectMany(table => table.Rows.Append(table.Columns).SelectMany(row => row)))
        .Concat(section.Figures.Select(figure => figure.Caption))));
}
