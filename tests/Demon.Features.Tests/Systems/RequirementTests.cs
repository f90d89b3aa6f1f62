using Demon.Systems;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

public sealed class RequirementTests
{
    // The trap is held at its one parameter. For the value 2, the mean of x at the end is 2 (1 − 1/e) = 1.264.
    private const string Held = """
        task = { kind = "timed", duration = 1, steps = 4 }
        oscillator.dynamics = "overdamped"
        potential.energy = "(x - L)^2/2"
        controls = { L = { start = 0, end = 0, min = -3, max = 3 }, aim = 1 }
        protocol = { knots = 1, parameters = [2, 1] }
        simulation = { trajectories = 40_000, substeps = 4 }
        search = { generations = 30, population = 8 }
        """;

    [Theory]
    [InlineData("final(x) >= aim", true)]
    [InlineData("final(x) <= aim", false)]
    [InlineData("1.3 > final(x)", true)]
    [InlineData("1.3 < final(x)", false)]
    [InlineData("final(x) = 1.264", true)]
    [InlineData("final(x) = 1.22", false)]
    [InlineData("final(x) = 1.31", false)]
    [InlineData("final(x) >= average(x)", true)]
    [InlineData("average(L) <= 1.99", true)]
    [InlineData("average(L) <= 1.97", false)]
    [InlineData("sqrt(variance(L)) <= 1", true)]
    [InlineData("final(log(x)) <= 9", false)]
    public void A_requirement_is_met_within_two_errors_or_one_percent(string requirement, bool isMet)
    {
        PotentialResult result = Measure(Read(Held, $"task.require=['{requirement}']"));
        Assert.Equal((requirement, isMet), (Assert.Single(result.Requirements).Text, result.Requirements[0].Met));
        Assert.Equal(isMet, result.Warnings.Count == 0);
    }

    [Fact]
    public void One_that_is_not_met_is_the_first_line_and_the_first_warning()
    {
        PotentialResult result = Measure(Read(Held, "task.require=['work <= 9', 'final(x) >= 2']", Parameters(4, 1)));
        Assert.Equal("NOT MET", result.Lines().First().Name);
        Assert.StartsWith("final(x) >= 2: 1.", result.Lines().First().Value);
        Assert.StartsWith("The requirement final(x) >= 2 is not met", result.Warnings[0]);
        Assert.Contains("cut off", result.Warnings[1]);
    }

    [Theory]
    [InlineData("final(x) >= aim")]
    [InlineData("final(x) = aim")]
    public void A_search_pays_no_more_than_the_requirement_costs(string requirement)
    {
        // To hold the trap at L costs L times the final mean of x, which is L (1 − 1/e).
        PotentialResult result = Train(Read(Held, $"task.require=['{requirement}']"));
        Assert.True(result.Requirements[0].Met);
        Assert.Equal(1 / (1 - Math.Exp(-1)), result.WorkDone!.Value, 0.07);
    }

    [Fact]
    public void An_impossible_one_is_said_to_be_so_and_approached()
    {
        PotentialResult result = Train(Read(Held, "task.require=['final(x) >= 5']"));
        Assert.False(result.Requirements[0].Met);
        Assert.Contains("may be impossible", result.Warnings[0]);
        Agreement.Holds(3 * (1 - Math.Exp(-1)), result.Requirements[0].Value, result.Requirements[0].Error, 0.03);
    }

    [Fact]
    public void None_is_met_where_trajectories_escape()
    {
        PotentialResult result = Measure(Read(Held, "potential.energy=x^2/2 + L*x^3", "task.require=['work <= 1e9']"));
        Assert.False(result.Stable);
        Assert.Equal("NOT MET", result.Lines().First().Name);
    }
}
