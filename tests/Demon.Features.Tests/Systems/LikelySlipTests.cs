using Demon.Experiments;
using Demon.Experiments.Scenarios;
using Demon.Systems;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

public sealed class LikelySlipTests
{
    private const string Ring = """
        task = { kind = "timed", duration = 1, success = "x > 0.5" }
        oscillator.dynamics = "overdamped"
        coordinates.x = { period = 1, force = 2 }
        """;

    private const string Follower = """
        oscillator.dynamics = "overdamped"
        potential.energy = "(x - L)^2/2"
        controls.L = { start = 0 }
        feedback.interval = 0.1
        protocol = { kind = "formula", rules = { L = "g*x" }, free = { g = 1 } }
        simulation.events = 300_000
        """;

    [Theory]
    [InlineData("variance(x - initial(x))", true)]
    [InlineData("final(x)", true)]
    [InlineData("rate(x)", false)]
    [InlineData("average(sin(2*pi*x))", false)]
    [InlineData("failure", false)]
    public void A_periodic_coordinate_that_is_taken_for_a_distance_draws_a_note(string formula, bool isNoted)
    {
        IEnumerable<string> notes = Read(Ring, $"measure.m='{formula}'").Notes;
        Assert.Equal(isNoted, notes.Any(note => note.StartsWith($"{formula} reads x between 0 and its period", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_trap_that_wanders_with_its_particle_has_settled_and_has_no_spread()
    {
        PotentialResult result = Measure(Read(Follower));
        Assert.Empty(result.Warnings);
        Assert.Null(result.XRms);
        Assert.Equal((1 - Math.Exp(-0.2)) / 0.2, result.Power!.Value, 0.02);
    }

    [Fact]
    public void A_trap_that_stays_keeps_its_spread() =>
        Assert.Equal(1, Measure(Read(Follower, "protocol.free.g=0")).XRms!.Value, 0.03);

    [Fact]
    public void Fields_that_are_set_in_one_table_are_refused_and_not_dropped() => Assert.Contains(
        "coordinates.x.friction=VALUE", Assert.Throws<BadInputException>(() => Read(Ring, "coordinates.x={friction=20}")).Message);

    [Fact]
    public void A_cycle_that_keeps_one_temperature_has_no_efficiency()
    {
        PotentialResult result = Measure(Preset(
            "engine", "protocol.kind=formula", "protocol.rules.k=0.5 - 0.3*tanh(x^2 - 2)", "protocol.rules.bath=2.5",
            "simulation.events=3e6"));
        Assert.True(result.Power > 0.3);
        Assert.Null(result.HeatIn);
        Assert.Null(result.Efficiency);
    }

    [Theory]
    [InlineData("coordinates.s.flips=1", "sign(s + 1)", 0.5)]
    [InlineData("coordinates.s.flips=1", "sign(1 - s)", 0.5)]
    [InlineData("coordinates.s.temperature=0", "sign(s)", 0)]
    public void The_sign_of_an_exact_zero_is_zero(string coordinate, string formula, double mean)
    {
        string[] resting = mean == 0 ? ["coordinates.s.start=0"] : [];
        PotentialResult result = Measure(Read(Follower, [coordinate, $"measure.m=average({formula})", .. resting]));
        Assert.Equal(mean, result.Measured["m"].Value!.Value, 0.02);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_quantity_of_weight_zero_stays_a_part_of_the_goal(int weight)
    {
        // A trap that jumps by 5 does the work 25/2, whose variance is twice that.
        PotentialResult result = Measure(Read(
            Drag, "task.minimise=(1 - w)*work + w*variance(work)", $"controls.w={weight}", "protocol.knots=1", Parameters(5, weight)));
        Assert.Equal(12.5, result.GoalParts["work"].Value!.Value, 0.2);
        Assert.Equal(25, result.GoalParts["variance(work)"].Value!.Value, 1.0);
    }

    [Theory]
    [InlineData(3, "may be chance")]
    [InlineData(5, "may be impossible")]
    public void A_narrow_miss_is_said_to_be_perhaps_chance(double errors, string advice)
    {
        string[] held = ["protocol.knots=1", Parameters(0), "measure.m=final(x)"];
        MeasuredValue mean = Measure(Read(Drag, held)).Measured["m"];
        string requirement = FormattableString.Invariant($"task.require=['final(x) = {mean.Value + errors * mean.Error}']");
        PotentialResult result = Measure(Read(Drag, [.. held, requirement]));
        Assert.False(result.Requirements[0].Met);
        Assert.Contains(advice, result.Warnings[0]);
    }

    [Fact]
    public void A_stiffness_that_no_step_can_follow_is_noted_before_any_work() =>
        Assert.Contains(Read("potential.energy = '1e30*x^4'").Notes, note => note.Contains("100,000 steps", StringComparison.Ordinal));

    [Fact]
    public void A_temperature_called_T_is_told_why_it_cannot_be() =>
        Assert.Contains("t is the time", Assert.Throws<BadInputException>(() => Read(Ring, "controls.T=2")).Message);
}
