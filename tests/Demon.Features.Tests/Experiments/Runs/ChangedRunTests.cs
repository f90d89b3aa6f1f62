using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sweeps;
using Demon.Trap;

namespace Demon.Features.Tests.Experiments.Runs;

/// <summary>Work survives when a run is resumed with other settings than it last had.</summary>
public sealed class ChangedRunTests(LocalPool pool) : IClassFixture<LocalPool>, IDisposable
{
    private readonly TemporaryFolder folder = new();

    private RunContext Interrupted => pool.Context(new CancellationToken(canceled: true));

    [Fact]
    public async Task Champions_from_before_an_edit_of_the_physics_are_kept()
    {
        var run = new RunFolder(folder["run"]);
        Experiment experiment = PowerExperiment.Load("linear", RunTests.Small);
        async Task<PowerResult> TrainAfreshAsync(string change)
        {
            Directory.Delete(run.CheckpointsPath, recursive: true);
            return await AsPower.TrainAsync(run, experiment.With(change), pool.Context());
        }

        await AsPower.TrainAsync(run, experiment.With("oscillator.quality=2"), pool.Context());
        string first = File.ReadAllText(run.ProtocolPath);
        PowerResult result = await TrainAfreshAsync("oscillator.quality=4");
        string second = File.ReadAllText(run.ProtocolPath);
        await TrainAfreshAsync("oscillator.quality=8");

        Assert.Contains(result.Warnings, warning => warning.Contains("protocol-earlier.json", StringComparison.Ordinal));
        Assert.Equal(first, File.ReadAllText(run.Inside("protocol-earlier.json")));
        Assert.Equal(second, File.ReadAllText(run.Inside("protocol-earlier-2.json")));
    }

    [Theory]
    [InlineData("linear", "feedback.delay=0.01")]
    [InlineData("velocity", "feedback.travel=5")]
    public async Task An_extension_is_no_change_of_the_physics(string preset, string apparatus)
    {
        var run = new RunFolder(folder["run"]);
        await AsPower.TrainAsync(run, PowerExperiment.Load(preset, [.. RunTests.Small, apparatus]), pool.Context());
        await AsPower.TrainAsync(run, run.ReadExperiment().With("search.generations=9", "simulation.events=30_000"), pool.Context());
        Assert.False(File.Exists(run.Inside("protocol-earlier.json")));
    }

    [Fact]
    public async Task A_sweep_keeps_the_finer_validation_of_a_point_whose_extension_was_interrupted()
    {
        (SweepFolder sweep, SweepGrid grid) = await FinishedSweepAsync();
        RunFolder point = sweep.RunOf(grid.Points[0]);
        await AsPower.TrainAsync(point, point.ReadExperiment().With("simulation.events=80_000"), pool.Context());
        Experiment extended = point.ReadExperiment().With("search.generations=9");
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => AsPower.TrainAsync(point, extended, Interrupted));

        SweepRow[] rows = await Sweep.RunAsync(sweep, grid, 2, pool.Context());
        Assert.Equal([9, 6], rows.Select(row => row.Result!.Generations));
        Assert.Empty(point.ReadExperiment().Differences(extended));
    }

    [Fact]
    public async Task A_sweep_may_shorten_its_own_unfinished_extension()
    {
        (SweepFolder sweep, SweepGrid grid) = await FinishedSweepAsync();
        SweepGrid longer = Sweep.Change(grid, ["search.generations=1000"]);
        sweep.WriteGrid(longer);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => AsPower.TrainAsync(sweep.RunOf(longer.Points[0]), longer.Points[0].Resolve(), Interrupted));

        SweepRow[] rows = await Sweep.RunAsync(sweep, Sweep.Change(longer, ["search.generations=8"]), 2, pool.Context());
        Assert.Equal([8, 8], rows.Select(row => row.Result!.Generations));
    }

    public void Dispose() => folder.Dispose();

    private async Task<(SweepFolder Sweep, SweepGrid Grid)> FinishedSweepAsync()
    {
        var sweep = new SweepFolder(Directory.CreateDirectory(folder["sweep"]).FullName);
        var grid = SweepGrid.Plan("linear", RunTests.Small, ["seed=1,2"], new HashSet<string>());
        await Sweep.RunAsync(sweep, grid, 2, pool.Context());
        return (sweep, grid);
    }
}
