using System.Globalization;
using Demon.Cluster;
using Demon.EndToEnd.Tests.Harness;
using Demon.Evolution;
using Demon.Experiments.Runs;
using Demon.Trap;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>What the first release wrote must open for ever. tests/acceptance/format-1-fixtures.sh made these files.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    public StoredFormatTests() => temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "format-1"));

    [Fact]
    public void An_experiment_file_means_what_it_did() =>
        Assert.Empty(PowerExperiment.Load(temporary["experiment.toml"]).Differences(new RunFolder(temporary["run"]).ReadExperiment()));

    [Fact]
    public async Task A_protocol_has_the_power_that_it_had()
    {
        PowerResult stored = ((PowerResult)new RunFolder(temporary["run"]).ReadResult(PowerScenario.Instance)!);
        Exit exit = (await temporary.RunAsync("evaluate run/protocol.json --json")).Expect();
        Assert.Equal(stored.Power!.Value, exit.Number("power"), 6 * stored.PowerError!.Value);
        Assert.Equal(stored.CeilingWatts!.Value, exit.Number("ceiling_watts"), 1e-9 * stored.CeilingWatts.Value);
    }

    [Theory]
    [InlineData("run", "run")]
    [InlineData("sweep", "sweep/point-1")]
    public async Task A_folder_resumes_from_its_checkpoint(string folder, string runName)
    {
        var run = new RunFolder(temporary[runName]);
        (string history, PowerResult before) = (File.ReadAllText(run.HistoryPath), ((PowerResult)run.ReadResult(PowerScenario.Instance)!));
        Exit exit = (await temporary.RunAsync($"resume {folder} --set search.generations=35 --no-report")).Expect();
        Assert.Contains("after generation 25", exit.Errors);
        Assert.StartsWith(history, File.ReadAllText(run.HistoryPath));
        Assert.Equal(35, run.ReadHistory().Count);
        Assert.InRange(((PowerResult)run.ReadResult(PowerScenario.Instance)!).Power!.Value, before.Power!.Value - 0.005, before.Ceiling);
    }

    [Fact]
    public void A_finished_run_keeps_its_identity_whatever_keys_have_been_added()
    {
        var run = new RunFolder(temporary["run"]);
        Assert.Equal(run.ReadResult(PowerScenario.Instance)!.ExperimentDigest, RunIdentity.OfResult(run.ReadExperiment()));
    }

    [Theory]
    [InlineData(Algorithm.CmaEs)]
    [InlineData(Algorithm.Genetic)]
    public async Task A_library_search_goes_on_from_its_checkpoint(Algorithm algorithm)
    {
        string folder = temporary[$"library/{algorithm}"];
        IEnumerable<double> stored =
            File.ReadAllLines(Path.Combine(folder, "scores.txt")).Select(line => double.Parse(line, CultureInfo.InvariantCulture));
        var settings = new SearchSettings { Algorithm = algorithm, Population = 8, Parents = 3, Mutation = 0.5, Generations = 60 };
        List<int> generations = [];
        var options = new SearchOptions { Checkpoints = folder, Progress = summary => generations.Add(summary.Generation) };
        SearchResult result = await Search.RunAsync(new Bowl(), settings, options);
        Assert.Equal(Enumerable.Range(11, 50), generations);
        Assert.Equal(stored, result.History.Take(10).Select(summary => summary.Score));
        Assert.InRange(result.Score, -1e-3, 0);
        Assert.Equal(result.Champion, (await Search.RunAsync(new Bowl(), settings, options)).Champion);
    }

    [Fact]
    public async Task A_reproduction_goes_on_from_its_checkpoints()
    {
        var run = new RunFolder(temporary["reproduction/runs/position"]);
        GenerationRecord[] before = [.. run.ReadHistory()];
        Exit exit = (await temporary.RunAsync("resume reproduction --set search.generations=4 --no-report")).Expect();
        Assert.Equal(15, exit.Errors.Split("after generation 3").Length - 1);
        Assert.Equal(before.Select(row => row.Incumbent), run.ReadHistory().SkipLast(1).Select(row => row.Incumbent));
    }

    [UnixFact(Needs = "/dev/full")]
    public async Task A_full_disk_is_a_clear_error_and_the_last_checkpoint_stays_good()
    {
        File.CreateSymbolicLink(temporary["run/checkpoints/generation-0000026.checkpoint.draft"], "/dev/full");
        Exit full = await temporary.RunAsync("resume run --set search.generations=26 --no-report");
        Assert.Contains("the disk is full", full.Expect(1).Errors);
        Assert.Contains("after generation 25", (await temporary.RunAsync("resume run --no-report")).Expect().Errors);
    }

    [Fact]
    public async Task A_newer_format_is_refused_with_the_reason()
    {
        File.WriteAllText(temporary["run/experiment.toml"], "format = 2\n[novelty]\nkey = 1\n");
        Assert.Contains("format 2 comes from a newer demon", (await temporary.RunAsync("resume run")).Expect(2).Errors);
    }

    public void Dispose() => temporary.Dispose();

    private sealed class Bowl : IObjective
    {
        public int Dimension => 2;

        public double Score(ReadOnlySpan<double> genome, ulong noise) =>
            -(genome[0] - 3) * (genome[0] - 3) - (genome[1] + 2) * (genome[1] + 2);
    }
}
