using System.Globalization;
using System.Text.RegularExpressions;
using Demon.Experiments;
using Demon.Experiments.Scenarios;
using Demon.Trap;
using Demon.Trap.Exports.Hardware;

namespace Demon.Features.Tests.Trap.Exports;

public sealed partial class FixedPointDesignTests
{
    private static readonly string[] Cantilever =
    [
        "oscillator.quality=7", "oscillator.frequency=1090 Hz", "oscillator.temperature=295 K", "oscillator.stiffness=4.073 mN/m",
        "feedback.interval=40 us", "feedback.delay=20 us", "feedback.position_noise=0.05 nm", "feedback.travel=3 nm",
        "simulation.events=5e5",
    ];

    private static readonly PowerExperiment Kalman = AsPower.LoadSource("kalman", Cantilever);

    [Theory]
    [InlineData("--adc-bits", 4)]
    [InlineData("--dac-bits", 2)]
    [InlineData("--state-bits", 14)]
    public void Too_few_bits_are_refused_with_the_least_that_will_do(string option, int bits)
    {
        FixedController With(int width) =>
            Design(Kalman, new HardwareOptions(new Dictionary<string, int> { [option] = width }, [])).Controller();
        Match advice = Advice().Match(Assert.Throws<BadInputException>(() => With(bits)).Message);
        int enough = int.Parse(advice.Groups[2].Value, CultureInfo.InvariantCulture);
        Assert.Equal(option, advice.Groups[1].Value);
        Assert.Equal(enough, BitCount.All.Single(width => width.Option == option).Of(With(enough).Widths));
        Refusal.Says(() => With(enough - 1), "too few bits");
    }

    [Fact]
    public void A_robust_controller_keeps_its_power_behind_an_offset_and_coarse_coefficients_are_refused()
    {
        PowerExperiment robust = AsPower.LoadSource(
            "kalman", [.. Cantilever, "tolerance.gain=0.2", "oscillator.modes=[{frequency=6.27,quality=25,rms=0.16}]"]);
        FixedPointDesign With(int bits) =>
            Design(robust, new HardwareOptions(new Dictionary<string, int> { ["--coefficient-bits"] = bits }, ["50 nm"], Offset: "30 nm"));
        FixedPointDesign design = With(16);
        PowerResult result = design.Measure(design.Controller());
        Assert.InRange(result.Power!.Value / design.Original.Power, 0.995, 1.001);
        Assert.InRange(result.WorstPower!.Value, 0.5, result.Power.Value);
        Refusal.Says(() => With(4).Controller(), "It would do with --coefficient-bits");
    }

    [Theory]
    [InlineData("20 nm", null, "30 nm", "The ADC would overflow", "--adc-range of 35.", "--adc-bits 17")]
    [InlineData("50 nm", "0.5 nm", null, "The DAC would overflow", "--dac-range of 3.01 nm", "--dac-bits 19")]
    [InlineData("50 nm", null, "30 nm", "passes the offset on", "[tolerance]")]
    [InlineData("0", null, null, "--adc-range must be above 0")]
    [InlineData("1 V", null, null, "--adc-range has the unknown unit")]
    [InlineData("50 nm", "inf", null, "--dac-range must be at most")]
    public void A_range_that_will_not_do_is_refused(string adc, string? dac, string? offset, params string[] expected) =>
        Refusal.Says(() => Design(Kalman, new HardwareOptions(new Dictionary<string, int>(), [adc], dac, offset)).Controller(), expected);

    [Theory]
    [InlineData("threshold", "not linear")]
    [InlineData("linear", "unstable", "protocol.inputs=[x]", "protocol.parameters=[3]")]
    [InlineData("linear", "no use of its readings", "protocol.inputs=[x]", "protocol.parameters=[0]")]
    public void A_protocol_that_has_no_fixed_point_form_is_refused(string preset, string expected, params string[] settings)
    {
        var options = new HardwareOptions(new Dictionary<string, int>(), []);
        Refusal.Says(() => Design(AsPower.LoadSource(preset, settings), options), expected);
    }

    [GeneratedRegex(@"It would do with (\S+) (\d+)\.$")]
    private static partial Regex Advice();

    private static FixedPointDesign Design(PowerExperiment experiment, HardwareOptions options) => new(experiment, options, default);
}
