using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sources;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;
using Demon.Trap;

namespace Demon.Features.Tests.Experiments.Runs;

/// <summary>No resumption and no failed write may lose a result.</summary>
public sealed class KeptResultTests(LocalPool pool) : IClassFixture<LocalPool>, IDisposable
{
    private static readonly PowerExperiment Small = PowerExperiment.Load("linear", RunTests.Small);

    private readonly TemporaryFolder folder = new();

    private RunFolder Run => new(folder["run"]);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Without_checkpoints_and_history_fewer_generations_are_still_refused(bool afterAnInterruptedExtension)
    {
        await AsPower.TrainAsync(Run, Small, pool.Context());
        string champion = File.ReadAllText(Run.ProtocolPath);
        if (afterAnInterruptedExtension) await InterruptAnExtensionAsync();
        Directory.Delete(Run.CheckpointsPath, recursive: true);
        File.Delete(Run.HistoryPath);

        var refusal = await Assert.ThrowsAsync<BadInputException>(
            () => AsPower.TrainAsync(Run, Small.With("search.generations=2"), pool.Context()));
        Assert.Contains("has run 6 already", refusal.Message);
        Assert.Equal(champion, File.ReadAllText(Run.ProtocolPath));
    }

    [Fact]
    public async Task The_champion_of_an_unfinished_extension_is_said_to_be_the_old_one()
    {
        await AsPower.TrainAsync(Run, Small, pool.Context());
        Assert.Empty(Source.Load(Run.Path).Notes);
        await InterruptAnExtensionAsync();
        Assert.All(
            [Source.Load(Run.Path), Source.Load(Run.ProtocolPath), TrainedStart.Load(Run.Path, "linear")],
            experiment => Assert.Contains("before the run was extended", Assert.Single(experiment.Notes)));

        await AsPower.TrainAsync(Run, Run.ReadExperiment(), pool.Context());
        Assert.Empty(Source.Load(Run.Path).Notes);
        Assert.False(File.Exists(Run.PreviousResultPath));
    }

    [Fact]
    public async Task A_champion_that_was_clearly_better_is_kept_beside_the_new_one()
    {
        PowerResult first = await AsPower.TrainAsync(Run, Small, pool.Context());
        string champion = File.ReadAllText(Run.ProtocolPath);
        FinishedRun.Reopen(Run);
        Result stored = FinishedRun.Store(Run, Small with { Parameters = [-1] }, first with { Power = 0.9, Generations = 7 });
        Assert.Contains("protocol-generation-6.json", Assert.Single(stored.Warnings.Except(first.Warnings)));
        Assert.Equal(champion, File.ReadAllText(Run.Inside("protocol-generation-6.json")));
    }

    [Fact]
    public async Task A_history_that_cannot_be_written_does_not_stop_the_run_and_a_resumption_writes_it()
    {
        Directory.CreateDirectory(Run.HistoryPath);
        PowerResult result = await AsPower.TrainAsync(Run, Small, pool.Context());
        Assert.Equal(6, result.Generations);

        Directory.Delete(Run.HistoryPath);
        Assert.Equal(result.Power, (await AsPower.TrainAsync(Run, Small, pool.Context())).Power);
        Assert.Equal(6, Run.ReadHistory().Count);
    }

    [Theory]
    [InlineData("simulation.events=80_000")]
    [InlineData("search.generations=9")]
    public async Task A_sweep_keeps_a_point_that_was_taken_further_by_itself(string further)
    {
        var sweep = new SweepFolder(Directory.CreateDirectory(folder["sweep"]).FullName);
        var grid = SweepGrid.Plan("linear", RunTests.Small, ["seed=1,2"], new HashSet<string>());
        await Sweep.RunAsync(sweep, grid, 2, pool.Context());
        RunFolder point = sweep.RunOf(grid.Points[0]);
        PowerResult finer = await AsPower.TrainAsync(point, point.ReadExperiment().With(further), pool.Context());

        Directory.CreateDirectory(sweep.TablePath + ".draft");
        SweepRow[] rows = await Sweep.RunAsync(sweep, sweep.ReadGrid(), 2, pool.Context());
        Assert.Equal(Json.Format(finer), Json.Format(rows[0].Result!));
        Assert.Equal(Json.Format(finer), File.ReadAllText(point.ResultPath));
        await Assert.ThrowsAsync<BadInputException>(
            () => Sweep.RunAsync(sweep, Sweep.Change(grid, ["search.generations=5"]), 2, pool.Context()));
    }

    public void Dispose() => folder.Dispose();

    private Task<OperationCanceledException> InterruptAnExtensionAsync() => Assert.ThrowsAnyAsync<OperationCanceledException>(
        () => AsPower.TrainAsync(Run, Small.With("search.generations=9"), pool.Context(new CancellationToken(canceled: true))));
}
