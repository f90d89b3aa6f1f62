using Demon.Systems;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

public sealed class MisleadingSettingsTests
{
    [Fact]
    public void A_success_that_the_search_ignores_is_warned_of()
    {
        string warning = Assert.Single(Read(Drag, "task.success=x > 4").WarningsOfStart());
        Assert.Contains("task.minimise = \"failure\"", warning, StringComparison.Ordinal);
        Assert.Empty(Read(Drag, "task.success=x > 4", "task.minimise=failure").WarningsOfStart());
        Assert.Empty(Read(Drag).WarningsOfStart());
    }

    [Theory]
    [InlineData("controls.k=2", false)]
    [InlineData("controls.L=0", true)]
    public void Only_a_schedule_that_varies_is_cut_off_by_a_constant(string change, bool isWarnedOf)
    {
        PotentialExperiment stored = Read(
            Drag, "potential.energy=k*(x - L)^2/2", "controls.k=1", "protocol.knots=2", Parameters(1, 4, 1, 1),
            "simulation.trajectories=256");
        IEnumerable<string> warnings = Measure(stored.With(change)).Warnings;
        Assert.Equal(isWarnedOf, warnings.Any(warning => warning.Contains("cut off", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_schedule_and_a_table_keep_to_the_limit_of_parameters()
    {
        using var folder = new TemporaryFolder();
        string[] constants = [.. Enumerable.Range(0, 10).Select(i => $"controls.c{i}=0")];
        string table = folder.Write("steps.txt", "L\n" + string.Concat(Enumerable.Repeat("1\n", 100_000)));
        Refusal.Says(() => Read(Drag, [.. constants, "task.steps=100000", "protocol.knots=100000"]), "1,100,000 parameters", "1,000,000");
        Refusal.Says(() => Read(Drag, [.. constants, $"protocol.table={table}"]), "protocol.table makes 1,100,000 parameters");
    }
}
