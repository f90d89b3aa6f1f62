using Demon.Systems;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

public sealed class CorrectionCostTests
{
    [Fact]
    public void A_search_that_runs_on_after_converging_keeps_its_optimum()
    {
        // No transport costs less than friction · distance² / duration = 2/3. The paired noise makes the search's means exact.
        PotentialResult result = Train(Read("""
            task = { kind = "timed", duration = 3, require = ["final(x) = 2", "final(v) = 0"] }
            oscillator.quality = 2
            potential.energy = "(x - L)^2/2"
            controls.L = { start = 0, end = 2 }
            simulation.trajectories = 10_000
            search = { generations = 400, trajectories = 64, max_trajectories = 64 }
            """));
        Assert.Equal(2.0 / 3, result.WorkDone!.Value, 0.04);
        Assert.Equal(2, result.Requirements[0].Value!.Value, 0.04);
        Assert.Equal(0, result.Requirements[1].Value!.Value, 0.04);
    }
}
