using Demon.Experiments.Scenarios;
using Demon.Trap;

namespace Demon.Features.Tests.Experiments;

public sealed class SiValuesTests
{
    private static readonly string[] Cantilever =
        ["oscillator.frequency=1090", "oscillator.quality=7", "oscillator.temperature=295", "oscillator.stiffness=4.073e-3"];

    [Theory]
    [InlineData("feedback.interval=28e-6", "28.62 ns", "\"2.8e-05 s\"")]
    [InlineData("feedback.delay=5e-6", "102.2 ps", "\"5e-06 s\"")]
    [InlineData("feedback.position_noise=1e-11", "1e-20 m", "\"1e-11 m\"")]
    [InlineData("feedback.velocity_noise=1e-7", "684.9 fm/s", "\"1e-07 m/s\"")]
    [InlineData("feedback.travel=3e-9", "3 am", "\"3e-09 m\"")]
    public void A_plain_number_that_was_probably_SI_keeps_its_meaning_with_a_warning(string setting, string meaning, string cure)
    {
        var experiment = Experiment.Load("linear", [.. Cantilever, setting]);
        string warning = Assert.Single(experiment.Notes);
        Assert.Contains($"makes it {meaning}.", warning);
        Assert.Contains(cure, warning);
        Assert.EndsWith(meaning, Assert.Single(experiment.Units.Lines()).Value);
        Assert.Contains($"this is {meaning}", experiment.ToToml());
    }

    [Theory]
    [InlineData("feedback.interval=0.002")]
    [InlineData("feedback.interval=28 us")]
    [InlineData("feedback.interval=28 ns")]
    [InlineData("feedback.delay=0.01")]
    [InlineData("feedback.position_noise=1e-4")]
    [InlineData("feedback.travel=0.01")]
    public void An_ordinary_value_gets_no_warning(string setting) =>
        Assert.Empty(Experiment.Load("linear", [.. Cantilever, setting]).Notes);

    [Fact]
    public void A_length_that_looks_like_metres_gets_a_warning_without_a_scale() =>
        Assert.Contains("\"1e-11 m\"", Assert.Single(Experiment.Load("linear", "feedback.position_noise=1e-11").Notes));

    [Theory]
    [InlineData("feedback.travel=5e-10")]
    [InlineData("feedback.interval=1e-8")]
    public void A_plain_number_below_its_limit_is_refused_with_the_way_to_give_SI(string setting) =>
        Refusal.Says(() => PowerExperiment.Load("linear", [.. Cantilever, setting]), "give its unit");
}
