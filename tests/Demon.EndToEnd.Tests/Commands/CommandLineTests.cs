using System.Text.Json;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Commands;

public sealed class CommandLineTests : IDisposable
{
    private const string Small =
        "--set search.population=8 --set search.events=1024 --set search.generations=20 --set simulation.events=1e5";

    private const string TinyErasure = "--set search.population=4 --set search.generations=1 --set simulation.trajectories=256";

    private readonly TemporaryFolder temporary = new();

    [Fact]
    public async Task A_user_goes_from_init_to_an_exported_table()
    {
        File.WriteAllText(temporary["my lab.toml"], (await temporary.RunAsync($"init linear {Small}")).Expect().Output);
        Exit trained = (await temporary.RunAsync("train \"my lab.toml\" --json")).Expect();
        string run = Path.Combine("runs", "my lab-1");
        Assert.Equal(run, trained.Json.GetProperty("folder").GetString());
        Assert.InRange(trained.Number("power"), 0.968, trained.Number("ceiling") + 3 * trained.Number("power_error"));
        Assert.All(
            ["experiment.toml", "protocol.json", "history.csv", "result.json", "report.html", "demon.log"],
            name => Assert.NotEqual(0, new FileInfo(temporary[Path.Combine(run, name)]).Length));

        Dictionary<string, DateTime> Stamps() =>
            Directory.GetFileSystemEntries(temporary[run]).ToDictionary(path => path, File.GetLastWriteTimeUtc);
        Dictionary<string, DateTime> before = Stamps();
        Assert.Contains("already holds a run", (await temporary.RunAsync($"train linear --out \"{run}\"")).Expect(2).Errors);
        Assert.Contains("change the physics", (await temporary.RunAsync($"resume \"{run}\" --set oscillator.quality=5")).Expect(2).Errors);
        Assert.Contains("part of a run", (await temporary.RunAsync($"export \"{run}\" --out \"{run}/history.csv\"")).Expect(2).Errors);
        Assert.Equal(before, Stamps());

        Exit exported = (await temporary.RunAsync($"export \"{run}\" --format csv --out table.csv --json")).Expect();
        Assert.Equal(trained.Number("power"), exported.Number("protocol_power"));
        Assert.Equal(trained.Number("power"), (await temporary.RunAsync("evaluate table.csv --json")).Expect().Number("power"), 0.001);
    }

    [Fact]
    public async Task An_export_in_fixed_point_prints_the_power_of_its_integers()
    {
        const string Hardware = "--adc-bits 12 --adc-range 8 --dac-bits 10 --set feedback.travel=3 --set feedback.position_noise=0.05";
        Exit exit = (await temporary.RunAsync($"export kalman {Hardware} --set simulation.events=1e5 --out demon.v --json")).Expect();
        Assert.InRange(Math.Abs(exit.Number("power") / exit.Number("protocol_power") - 1), 1e-9, 0.01);
        Assert.Equal(8.0 / 2048, exit.Json.GetProperty("steps").GetProperty("x").GetDouble());
        Assert.Contains("give --dac-range", exit.Errors);
        Assert.Contains("output reg signed [9:0] trap", File.ReadAllText(temporary["demon.v"]));
    }

    [Fact]
    public async Task An_unstable_protocol_is_a_result_and_not_a_failure()
    {
        Exit exit = (await temporary.RunAsync("evaluate linear --set feedback.delay=1 --json")).Expect();
        Assert.False(exit.Json.GetProperty("stable").GetBoolean());
        Assert.All(
            ["power", "power_error", "work_power", "work_power_error", "effective_temperature", "work_std", "x_rms", "v_rms", "trap_rms"],
            field => Assert.Equal(JsonValueKind.Null, exit.Json.GetProperty(field).ValueKind));
        Assert.InRange(exit.Number("ceiling"), 0.5, 0.96897);
    }

    [Fact]
    public async Task A_sweep_prints_its_points_and_resumes()
    {
        Exit swept = (await temporary.RunAsync($"sweep linear --vary feedback.interval=0.01,0.02 {Small} --out sweep --json --no-report"))
            .Expect();
        Assert.Equal(
            [0.98434, 0.96881], swept.Json.GetProperty("points").EnumerateArray().Select(point => point.GetProperty("power").GetDouble()),
            (best, found) => Math.Abs(best - found) < 0.005);
        string table = File.ReadAllText(temporary["sweep/sweep.csv"]);
        Assert.False(File.Exists(temporary["sweep/report.html"]));
        Assert.Matches("power +ceiling +folder", (await temporary.RunAsync("resume sweep")).Expect().Output);
        Assert.True(File.Exists(temporary["sweep/report.html"]));
        Assert.Equal(table, File.ReadAllText(temporary["sweep/sweep.csv"]));
    }

    [Fact]
    public async Task A_sweep_of_a_task_without_a_ceiling_prints_no_such_column()
    {
        Exit swept = (await temporary.RunAsync($"sweep erasure --vary seed=1,2 {TinyErasure} --out sweep --no-report")).Expect();
        Assert.Matches(@"seed +\w+ +folder", swept.Output);
    }

    [Theory]
    [InlineData("trian velocity", "Did you mean train?")]
    [InlineData("train --thread 2 velocity", "Did you mean --threads?")]
    [InlineData("train velocity --threads many", "whole number")]
    [InlineData("train velocity --threads 0 --out run", "threads")]
    [InlineData("train velocity --set search.populaton=9 --json", "Did you mean search.population?")]
    [InlineData("evaluate linear --set feedback.delay=5 us", "needs quotes")]
    [InlineData("sweep linear --vary feedback.delay=0,-1 --out sweep", "feedback.delay must be")]
    [InlineData("train velocity --for 1w", "in s, min, h or d")]
    [InlineData("train velocity --for 0hrs", "more than 0s")]
    [InlineData("resume absent", "no folder absent")]
    [InlineData("export linear --format pdf --out table", "--format csv")]
    [InlineData("export kalman --adc-bits 4 --set simulation.events=1e5 --out demon.v", "It would do with --adc-bits")]
    public async Task Bad_input_ends_with_2_and_leaves_nothing_behind(string commandLine, string message)
    {
        Exit exit = (await temporary.RunAsync(commandLine)).Expect(2);
        Assert.Contains(message, exit.Errors);
        Assert.Empty(exit.Output);
        Assert.Empty(Directory.GetFileSystemEntries(temporary.Root));
    }

    [Fact]
    public async Task Help_has_an_example_for_every_command()
    {
        string[] parts = (await temporary.RunAsync("--help")).Expect().Output.ReplaceLineEndings("\n")
            .Split(["Commands:\n", "Examples:\n"], StringSplitOptions.None);
        string[] commands =
            [.. parts[1].Split('\n').Where(line => line is [' ', ' ', not ' ', ..]).Select(line => line.Trim().Split(' ')[0])];
        Assert.Contains("train", commands);
        Assert.All(commands, command => Assert.Contains($"demon {command}", parts[2]));
        Assert.Matches(@"^\d+\.\d+\.\d+", (await temporary.RunAsync("--version")).Expect().Output);
    }

    public void Dispose() => temporary.Dispose();
}
