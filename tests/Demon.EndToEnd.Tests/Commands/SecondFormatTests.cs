using System.Text.Json;
using Demon.EndToEnd.Tests.Harness;
using Demon.Evolution;
using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Runs;
using Demon.Experiments.Sources;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>Checkpoints of format 2 must open for ever. tests/acceptance/format-2-fixtures.sh made these files.</summary>
public sealed class SecondFormatTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    public SecondFormatTests() => temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "format-2"));

    public void Dispose() => temporary.Dispose();

    [Fact]
    public async Task A_budget_goes_on_with_its_champion_its_records_and_its_whole_history()
    {
        var run = new RunFolder(temporary["budget"]);
        List<StartRecord> before = run.ReadStarts();
        double power = run.ReadResult(run.ReadExperiment().Scenario)!.Headline().Value!.Value;
        Exit exit = (await temporary.RunAsync("resume budget --set search.budget=1e8 --no-report --json")).Expect();

        Assert.Contains("after generation 1625", exit.Errors);
        Assert.Equal(before[0].Cost, run.ReadHistory()[6].Cost);
        Assert.All(before.Zip(run.ReadStarts()), pair =>
        {
            if (pair.First.State != StartState.Running) Assert.Equal(pair.First, pair.Second);
            else Assert.Equal((pair.First.Cost, StartState.Dropped), (pair.Second.Cost, pair.Second.State));
        });
        Assert.True(run.ReadStarts().Count > before.Count);
        Assert.InRange(exit.Number("power"), power - 4 * exit.Number("power_error"), 1);
    }

    [Fact]
    public async Task A_finished_budget_gives_its_champion_again()
    {
        var run = new RunFolder(temporary["budget"]);
        double[] champion = Source.Load(run.Path).Parameters!;
        File.Delete(run.ResultPath);
        (await temporary.RunAsync("resume budget --no-report")).Expect();
        Assert.Equal(champion, Source.Load(run.Path).Parameters);
    }

    [Fact]
    public async Task The_genetic_algorithm_goes_on()
    {
        Exit exit = (await temporary.RunAsync("resume ga --set search.generations=8 --no-report")).Expect();
        Assert.Contains("after generation 6", exit.Errors);
        Assert.Equal(8, new RunFolder(temporary["ga"]).ReadHistory().Count);
    }

    [Fact]
    public async Task An_interrupted_budget_keeps_its_history_and_goes_on()
    {
        var run = new RunFolder(temporary["interrupted"]);
        List<StartRecord> before = run.ReadStarts();
        string history = File.ReadAllText(run.HistoryPath);
        Assert.Equal(45, before.Count(start => start.State == StartState.Running));
        Exit soFar = (await temporary.RunAsync("evaluate interrupted/best-so-far.json --json")).Expect();
        Assert.Equal(0.734, soFar.Number("power"), 0.03);

        Exit exit = (await temporary.RunAsync("resume interrupted --set search.budget=6e8 --no-report --json")).Expect();
        Assert.Contains("after generation 291", exit.Errors);
        Assert.StartsWith(history, File.ReadAllText(run.HistoryPath));
        List<StartRecord> after = run.ReadStarts();
        Assert.Equal(before[0], after[0]);
        Assert.All(Enumerable.Range(1, 45), start => Assert.Equal(before[start].Cost, after[start].Cost));
        Assert.True(after.Count > before.Count);
        Assert.InRange(exit.Number("power"), 0.7, 1);
    }

    [Theory]
    [InlineData("timed", "work_done", 14.7805)]
    [InlineData("timed", "failure", 0.0898)]
    [InlineData("timed-network", "work_done", 2.4254)]
    [InlineData("steady", "power", 0.1464)]
    [InlineData("kalman", "power", 0.9581)]
    [InlineData("kalman-searched", "power", 0.9566)]
    public async Task A_protocol_does_what_it_did(string name, string field, double value)
    {
        var stored = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(temporary[$"{name}/result.json"]));
        Exit exit = (await temporary.RunAsync($"evaluate {name}/protocol.json --json")).Expect();
        Assert.Equal(value, stored.GetProperty(field).GetDouble(), 1e-4);
        Assert.Equal(value, exit.Number(field), 4 * stored.GetProperty($"{field}_error").GetDouble());
    }

    [Theory]
    [InlineData("timed")]
    [InlineData("timed-network")]
    [InlineData("steady")]
    [InlineData("kalman")]
    [InlineData("kalman-searched")]
    public async Task A_finished_run_keeps_its_identity_and_its_protocol(string name)
    {
        var run = new RunFolder(temporary[name]);
        string protocol = File.ReadAllText(run.ProtocolPath);
        var stored = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(run.ResultPath));
        Assert.Equal(stored.GetProperty("experiment_digest").GetString(), RunIdentity.OfResult(run.ReadExperiment()));
        (await temporary.RunAsync($"resume {name} --no-report")).Expect();
        Assert.Equal(protocol, File.ReadAllText(run.ProtocolPath));
    }

    [Theory]
    [InlineData("timed", 6, "failure", 0, 0.13)]
    [InlineData("timed-network", 160, "failure", 0, 0.01)]
    [InlineData("steady", 160, "power", 0.11, 0.2)]
    [InlineData("kalman-searched", 6, "power", 0.955, 0.96)]
    public async Task A_search_keeps_its_history_and_goes_on(string name, int generations, string field, double least, double most)
    {
        var run = new RunFolder(temporary[name]);
        GenerationRecord[] before = [.. run.ReadHistory()];
        Exit exit = (await temporary.RunAsync($"resume {name} --set search.generations={generations + 2} --no-report --json")).Expect();
        Assert.Contains($"after generation {generations}", exit.Errors);
        Assert.Equal(before, run.ReadHistory().SkipLast(2));
        Assert.InRange(exit.Number(field), least, most);
    }
}
