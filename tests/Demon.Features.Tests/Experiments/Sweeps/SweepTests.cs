using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;
using Demon.Features.Tests.Experiments.Runs;
using Demon.Trap;

namespace Demon.Features.Tests.Experiments.Sweeps;

public sealed class SweepTests(LocalPool pool) : IClassFixture<LocalPool>, IDisposable
{
    private readonly TemporaryFolder folder = new();

    [Fact]
    public void A_grid_has_every_combination_with_the_last_key_fastest()
    {
        SweepGrid grid = Plan("protocol.hidden=[2,2],[3]", "seed=1..2,7");
        Assert.Equal(
            ["[2, 2] 1", "[2, 2] 2", "[2, 2] 7", "[3] 1", "[3] 2", "[3] 7"], grid.Points.Select(point => string.Join(' ', point.Values)));
        Assert.Equal((7ul, 1 + 3 + 3), (grid.Points[^1].Resolve().Seed, grid.Points[^1].Resolve().ParameterCount));
    }

    [Theory]
    [InlineData("Did you mean feedback.delay?", "feedback.dely=1,2")]
    [InlineData("feedback.delay must be a number from 0 to 64, not 65", "feedback.delay=1,65")]
    [InlineData("empty value", "seed=1,,2")]
    [InlineData("twice", "seed=1,1")]
    [InlineData("twice", "seed=1,2", "seed=3")]
    [InlineData("twice", "search.generations=1,2")]
    [InlineData("ambiguous", "oscillator.frequency=1,5 kHz")]
    [InlineData("ambiguous", "feedback.interval=0,02")]
    [InlineData("must rise", "seed=5..1")]
    [InlineData("The limit is 10000", "seed=1..200", "oscillator.quality=1..51")]
    public void A_bad_variation_is_refused(string cause, params string[] variations) =>
        Refusal.Says(() => Plan(variations), "--vary", cause);

    [Fact]
    public async Task A_point_that_fails_loses_no_other_and_resumes_to_the_same_bytes_as_a_single_run()
    {
        SweepGrid grid = Plan("feedback.interval=0.02,0.05", "seed=1,2");
        var sweep = new SweepFolder(folder["sweep"]);
        string obstacle = folder.Write("sweep/point-2", "");
        SweepRow[] rows = await Sweep.RunAsync(sweep, grid, 3, pool.Context());
        Assert.Equal([true, false, true, true], rows.Select(row => row.Result is not null));
        string[] lines = File.ReadAllLines(sweep.TablePath);
        Assert.StartsWith("feedback.interval,seed,stable,power,power_error,work_power,", lines[0]);
        Assert.StartsWith("0.02,2,,,", lines[2]);
        Assert.Contains("Cannot write", lines[2]);
        Assert.Equal(
            rows[3].Result!.Headline().Value, double.Parse(lines[4].Split(',')[3], System.Globalization.CultureInfo.InvariantCulture));

        File.Delete(obstacle);
        rows = await Sweep.RunAsync(sweep, Sweep.Change(sweep.ReadGrid(), ["search.generations=8"]), 3, pool.Context());
        Assert.All(rows, row => Assert.Equal(8, row.Result!.Generations));
        var single = new RunFolder(folder["single"]);
        await AsPower.TrainAsync(
            single, PowerExperiment.Load("velocity", [.. RunTests.Small, "feedback.interval=0.05", "search.generations=8"]),
                pool.Context());
        Assert.Equal(File.ReadAllText(single.ProtocolPath), File.ReadAllText(sweep.RunOf(grid.Points[2]).ProtocolPath));
        Refusal.Says(() => Sweep.Change(grid, ["seed=3"]), "is varied");
    }

    [Fact]
    public async Task An_interrupted_sweep_has_its_grid_and_its_table()
    {
        var sweep = new SweepFolder(Directory.CreateDirectory(folder["sweep"]).FullName);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Sweep.RunAsync(sweep, Plan("seed=1,2"), 2, pool.Context(new CancellationToken(canceled: true))));
        Assert.Equal(2, sweep.ReadGrid().Points.Count);
        Assert.EndsWith("point-2,not finished", File.ReadAllLines(sweep.TablePath)[2]);
    }

    public void Dispose() => folder.Dispose();

    private static SweepGrid Plan(params string[] variations) =>
        SweepGrid.Plan("velocity", RunTests.Small, variations, new HashSet<string>());
}
