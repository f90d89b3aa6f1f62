using Demon.Experiments;
using Demon.Physics.Protocols;
using Demon.Trap;
using Demon.Trap.Reproducing;

namespace Demon.Features.Tests.Trap;

public sealed class ClaimTests
{
    [Theory]
    [InlineData("About", 0.9688, 0.00001, false)]
    [InlineData("About", 0.9688, 0.002, true)]
    [InlineData("About", 0.9849, 0, true)]
    [InlineData("About", 0.9851, 0, false)]
    [InlineData("AtMost", 0.5, 0, true)]
    [InlineData("AtMost", 0.99, 0, false)]
    [InlineData("AtLeast", 0.5, 0, false)]
    [InlineData("AtLeast", 2, 0, true)]
    [InlineData("AtMost", double.NaN, 0, false)]
    public void Agreement_follows_from_the_tolerance_and_the_error(string relation, double measured, double error, bool agrees) =>
        Assert.Equal(agrees, new Claim("", "", 0.98, 0.005, measured, error, "") { Relation = Enum.Parse<Relation>(relation) }.Agrees);

    [Fact]
    public void Every_training_starts_from_scratch_and_the_paper_networks_have_no_linear_path()
    {
        var experiments = ReproductionPlan.Plan(["seed=5"]).Points
            .ToDictionary(point => point.Folder, point => (PowerExperiment)point.Resolve());
        Assert.All(experiments.Values, experiment => Assert.True(experiment is { Parameters: null, Seed: 5, Apparatus.Quality: 10 }));
        Assert.All([ReproductionPlan.Position, ReproductionPlan.Velocity], name =>
            Assert.True(experiments[name].Shape is NetworkShape { LinearPath: false, Hidden: [4, 4, 4, 4, 10] }));
        Assert.Equal(
            ReproductionPlan.Intervals,
            ReproductionPlan.Intervals.Select(interval => experiments[ReproductionPlan.NameOf(interval)].Apparatus.Interval));
    }

    [Fact]
    public void The_physics_cannot_be_set() =>
        Assert.Contains("oscillator.quality is fixed by the paper",
        Assert.Throws<BadInputException>(() => ReproductionPlan.Plan(["oscillator.quality=7"])).Message);
}
