using Demon.Systems;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>Bad input is refused when the file is read, and so before any work.</summary>
public sealed class SystemRefusalTests
{
    private const string Pair = """
        task = { kind = "timed", duration = 1, steps = 4 }
        oscillator.dynamics = "overdamped"
        coordinates = { x = {}, bead = { friction = 2 } }
        potential.energy = "(x - L)^2/2 + (x - bead)^2/2"
        controls = { L = { start = 0, end = 1 }, hot = { start = 1, min = 0, max = 2 } }
        simulation.trajectories = 4096
        """;

    [Theory]
    [InlineData("task.minimise=2*wrok", 3, "Did you mean work?")]
    [InlineData("task.minimise=dissipation", 1, "final(...)")]
    [InlineData("task.minimise=work + finl(x)", 8, "Did you mean final?")]
    [InlineData("task.minimise=final(x - baed)", 11, "Did you mean bead?")]
    [InlineData("task.minimise=work + bead", 8, "Did you mean final(bead)?")]
    [InlineData("task.minimise=work + L", 8, "Did you mean final(L)?")]
    [InlineData("task.minimise=final(average(x))", 7, "outside any other quantity")]
    [InlineData("task.minimise=1 + initial(x)", 5, "inside a quantity")]
    [InlineData("task.minimise=final(v_bead)", 7, "no mass")]
    [InlineData("task.minimise=average(t*x)", 9, "cannot read the time")]
    [InlineData("task.minimise=2*pi", 1, "constant")]
    [InlineData("task.maximise=power", 1, "Did you mean work?")]
    [InlineData("task.maximise=efficiency", 1, "\"cycle\"")]
    [InlineData("task.require=['work <= 2', 'failure <= 0.1']", 1, "task.success")]
    [InlineData("task.require=['final(x) <= wrk']", 13, "Did you mean work?")]
    [InlineData("task.require=['final(x)']", 9, "<=")]
    [InlineData("task.require=['0 < work < 2']", 10, "task.require")]
    [InlineData("task.require=['1 <= 2']", 1, "nothing that is measured")]
    [InlineData("task.success=final(x) < 0", 1, "belongs in a goal")]
    [InlineData("measure.spread=varience(work)", 1, "Did you mean variance?")]
    [InlineData("potential.energy=x^2 + work", 7, "belongs in a goal")]
    [InlineData("coordinates.x.force=1 - beed", 5, "Did you mean bead?")]
    [InlineData("coordinates.x.force=2*initial(x)", 3, "task.success")]
    [InlineData("coordinates.x.temperature=1 + x^2", 5, "formula of the controls")]
    [InlineData("coordinates.s.flips=2*hto", 3, "Did you mean hot?")]
    [InlineData("protocol.rules.L=L + beadd", 5, "Did you mean bead?")]
    [InlineData("protocol.rules.L=x[-17]", 1, "x[-16]")]
    [InlineData("protocol.inputs=['x', 'x - LL']", 5, "Did you mean L?")]
    public void A_mistake_in_a_formula_is_shown_at_its_column(string setting, int column, string advice) =>
        Refusal.Says(() => Read(Pair, setting), setting.Split('=')[0], $"column {column}.", advice, $"\n  {new string(' ', column - 1)}^");

    [Theory]
    [InlineData("steady", "task.minimise=work", "Did you mean power?")]
    [InlineData("steady", "task.minimise=variance(work)", "Did you mean power?")]
    [InlineData("steady", "task.minimise=final(x)", "Did you mean average?")]
    [InlineData("steady", "task.minimise=x", "Did you mean average(x)?")]
    [InlineData("steady", "protocol.rules.L=t", "\"cycle\"")]
    [InlineData("cycle", "task.minimise=failure", "timed task")]
    [InlineData("cycle", "task.minimise=variance(2*work)", "variance(work)")]
    [InlineData("cycle", "task.maximise=efficiency", "sets the temperature")]
    public void A_goal_must_make_sense_for_the_kind_of_task(string kind, string setting, string advice) =>
        Refusal.Says(() => Read(Pair, $"task.kind={kind}", setting), advice);

    [Theory]
    [InlineData("coordinates.bead.temperature=-1", "coordinates.bead.temperature", "is negative")]
    [InlineData("coordinates.x.temperature=hot - 0.5", "coordinates.x.temperature", "hot = 0", "min and max")]
    [InlineData("coordinates.x.temperature=1 + L", "coordinates.x.temperature", "L = -100")]
    [InlineData("coordinates.s.flips=-1", "coordinates.s.flips", "is negative")]
    [InlineData("coordinates.s.flips=1 + x", "coordinates.s.flips", "can be negative")]
    [InlineData("coordinates.bead.mass=-1", "coordinates.bead.mass")]
    [InlineData("coordinates.bead.friction=0", "above 0")]
    [InlineData("coordinates.bead.period=0", "coordinates.bead.period")]
    [InlineData("coordinates.bead.flips=1", "no meaning for a switch")]
    [InlineData("coordinates.bead.fricton=1", "Did you mean friction?")]
    [InlineData("coordinates.bead=2", "takes fields")]
    [InlineData("coordinates.sin.mass=2", "already means something")]
    [InlineData("controls.bead=2", "already means something")]
    [InlineData("controls.L.max_rate=-1", "controls.L.max_rate")]
    [InlineData("controls.L.max_rate=0.5", "too low", "That takes 1")]
    [InlineData("coordinates.free.friction=1", "no steady state")]
    [InlineData("coordinates.x.force=2*x", "no steady state")]
    [InlineData("coordinates.bead.force=bead^3", "no steady state")]
    [InlineData("protocol.rules.L=x", "needs a rule for hot")]
    [InlineData("protocol.rules.hott=1", "Did you mean hot?")]
    [InlineData("protocol.free.bead=1", "already means something")]
    [InlineData("protocol.kind=formula", "needs a rule for L")]
    public void A_system_that_cannot_run_is_refused_with_its_cause(string setting, params string[] words) =>
        Refusal.Says(() => Read(Pair, setting), words);

    [Fact]
    public void A_task_has_one_goal() => Refusal.Says(() => Read(Pair, "task.minimise=work", "task.maximise=final(x)"), "Keep one");

    [Theory]
    [InlineData(32, "measure.m#=work", "one measurement too many")]
    [InlineData(14, "controls.c#=1", "one control too many")]
    [InlineData(256, "protocol.free.p#=1", "one free parameter too many")]
    public void Names_have_a_limit(int most, string pattern, string refusal)
    {
        string[] Settings(int count) => ["protocol.rules.L=x", "protocol.rules.hot=1", .. Numbered(pattern, count)];
        Assert.True(Measure(Read(Pair, Settings(most))).Stable);
        Refusal.Says(() => Read(Pair, Settings(most + 1)), refusal);
    }

    [Theory]
    [InlineData(16, "task.require", "'work <= #'", "at most 16")]
    [InlineData(128, "protocol.inputs", "'x - #'", "at most 128")]
    public void Lists_have_a_limit(int most, string key, string pattern, string refusal)
    {
        string Setting(int count) => $"{key}=[{string.Join(", ", Numbered(pattern, count))}]";
        Assert.NotNull(Read(Pair, Setting(most)).Problem().Scoring(0));
        Refusal.Says(() => Read(Pair, Setting(most + 1)), refusal);
    }

    [Theory]
    [InlineData("coordinates.q#.flips=1", "coordinates.q#.start=1", "q#", 0.0183156)]
    [InlineData("coordinates.q#.force=-4*q#", "coordinates.q#.mass=2", "v_q#^2", 0.5)]
    public void A_system_may_have_32_coordinates(string first, string second, string value, double expected)
    {
        // By the end of the rest, a switch has kept exp(−4) of its start. A velocity has the mean square T/m.
        const string Bare = "task = { kind = 'timed', duration = 1, rest = 1 }\nsimulation = { trajectories = 1024, refinement = 2 }";
        string[] Settings(int count) => [.. Numbered(first, count), .. Numbered(second, count)];
        PotentialExperiment largest = Read(Bare, Settings(32));
        Agreement.Holds(largest, 0.03, ($"final({string.Join(" + ", Numbered(value, 32))})/32", expected));
        Refusal.Says(() => Read(Bare, Settings(33)), "one coordinate too many", "32");
        Refusal.Says(() => Read(Bare, [.. Settings(32), "potential.energy=x^2"]), "one coordinate too many");
    }

    private static IEnumerable<string> Numbered(string pattern, int count) =>
        Enumerable.Range(1, count).Select(number => pattern.Replace("#", $"{number}", StringComparison.Ordinal));
}
