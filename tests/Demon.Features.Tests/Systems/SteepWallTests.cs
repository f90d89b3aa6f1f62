using Demon.Systems;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>A wall is far stiffer than the states beside it show.</summary>
public sealed class SteepWallTests
{
    private const string Waiting = """
        task = { kind = "timed", duration = 1 }
        oscillator.dynamics = "overdamped"
        simulation.trajectories = 20_000

        """;

    private const string Piston = Waiting + """
        potential.energy = "exp(8*(x - L)) + exp(-8*x)"
        controls.L = { start = 4, end = 2 }
        protocol = { knots = 2, parameters = [4, 2] }
        """;

    [Theory]
    [InlineData("x - log(x)", "x = {}", "x", 2)]
    [InlineData("x - log(x)", "x = { mass = 1 }", "x", 2)]
    [InlineData("x - 4*log(x)", "x = { force = 0.2 }", "x", 6.25)]
    [InlineData("x^2/2 - 2.5*log(1 - (x - y)^2/9)", "y = {}", "(x - y)^2", 1.125)]
    public void A_logarithm_keeps_its_equilibrium(string energy, string coordinate, string formula, double mean) =>
        Agreement.Holds(Read(Waiting + $"potential.energy = '{energy}'\ncoordinates.{coordinate}"), 0.04, ($"final({formula})", mean));

    [Fact]
    public void A_start_beyond_the_wall_of_a_logarithm_has_escaped() =>
        Assert.False(Measure(Read(Waiting + "potential.energy = 'x - log(x)'\ncoordinates.x.start = -1")).Stable);

    [Fact]
    public void The_automatic_step_lets_a_search_score_a_piston()
    {
        PotentialExperiment experiment = Read(Piston);
        Assert.True(double.IsFinite(Score(experiment, experiment.Parameters!).Score));
    }

    [Fact]
    public void A_second_coordinate_leaves_a_piston_about_its_step()
    {
        PotentialExperiment pair = Read(Piston, "coordinates.y.friction=1", "potential.energy='exp(8*(x - L)) + exp(-8*x) + (y - x)^2/2'");
        Assert.InRange(pair.Grid.Substeps, 1, 4 * Read(Piston).Grid.Substeps);
    }
}
