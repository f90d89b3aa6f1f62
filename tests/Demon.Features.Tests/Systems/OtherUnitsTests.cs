using Demon.Systems;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>A problem stays the same in other units of length and time.</summary>
public sealed class OtherUnitsTests
{
    [Fact]
    public void A_very_soft_trap_is_stiffened_with_the_least_work()
    {
        // The right value is that of a stiffness from 1 to 2 in the time 0.1.
        const string Soft = """
            task = { kind = "timed", duration = 0.1, require = ["final(x^2) = 5000"] }
            oscillator.dynamics = "overdamped"
            coordinates.x.friction = 1e-4
            potential.energy = "k*x^2/2"
            controls.k = { start = 1e-4, end = 2e-4 }
            protocol.knots = 4
            simulation.trajectories = 100_000
            search = { generations = 100, population = 12, max_trajectories = 0 }
            """;
        PotentialResult result = Train(Read(Soft));
        Assert.True(result.Requirements[0].Met);
        Assert.InRange(result.WorkDone!.Value, 1.20444 - 0.05, 1.20444 + 0.05);
    }

    [Fact]
    public void A_very_slow_system_takes_long_steps()
    {
        PotentialExperiment slow = Read(Drag, "task.duration=1e5", "coordinates.x.friction=1e5", "protocol.knots=1", Parameters(2));
        Assert.InRange(slow.Grid.Substeps, 1, 10);

        // The jumps cost 2 and 4.5 + 6/e.
        Agreement.Holds(slow, 0.02, ("work", 6.5 + 6 / Math.E));
    }
}
