using Demon.Systems;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>The presets and the examples reach the known figures of their problems, at small sizes.</summary>
public sealed class SystemFigureTests
{
    [Theory]
    [InlineData("lift", 0.28740)]
    [InlineData("lift-in-noise", 0.4032)]
    [InlineData("lift-in-a-plane", 0.6728)]
    public void A_rule_stores_its_known_power_for_no_work(string example, double stored)
    {
        PotentialResult result = Measure(Example(example, "simulation.events=6e6", "simulation.refinement=2"));
        Agreement.Holds(stored, result.Objective, result.ObjectiveError, 0.01);
        Assert.Equal(0, result.Power!.Value, 1e-4);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Two_baths_correlate_their_coordinates_as_the_Lyapunov_equation_says()
    {
        PotentialExperiment gyrator = Example("gyrator", "feedback.interval=0.1", "simulation.events=2e6", "simulation.refinement=2");
        PotentialResult result = Agreement.Holds(gyrator, 0.04, ("average(x*y)", -4.0 / 3), ("average(x^2)", 5.0 / 3));
        Assert.Null(result.EffectiveTemperature);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void The_shortcut_to_equilibrium_is_found()
    {
        PotentialResult result = Train(Preset("shortcut", "protocol.knots=3", "search.generations=60", "simulation.trajectories=2e5"));
        Assert.True(Assert.Single(result.Requirements).Met);
        Assert.Equal(0.5, result.Requirements[0].Value!.Value, 0.01);
        Assert.Equal(Math.Log(2) / 2 + Math.Pow(1 - Math.Sqrt(0.5), 2) / 0.1, result.WorkDone!.Value, 0.04);
    }

    [Fact]
    public void The_least_work_in_a_bath_with_memory_is_found()
    {
        PotentialResult result = Train(Example("memory", "protocol.knots=6", "search.generations=50", "simulation.trajectories=2e5"));
        Agreement.Holds(5.60677, result.WorkDone, result.WorkDoneError, 0.035);
        Assert.Equal(0, result.FreeEnergyChange);
    }

    [Fact]
    public void A_protocol_that_knows_the_first_direction_of_a_swimmer_beats_the_blind_one()
    {
        string[] small =
            ["protocol.knots=2", "protocol.hidden=[]", "search.generations=40", "search.population=12", "search.trajectories=1024"];
        PotentialResult result = Train(Example("active", [.. small, "simulation.trajectories=3e5", "simulation.refinement=2"]));
        Agreement.Holds(1.28895, result.WorkDone, result.WorkDoneError, 0.025);
        Assert.Null(result.FreeEnergyChange);
        Assert.Null(result.Jarzynski);
    }
}
