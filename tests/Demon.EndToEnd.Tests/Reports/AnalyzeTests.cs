using System.Text.Json;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Reports;

public sealed class AnalyzeTests : IDisposable
{
    private const string Quick = "--subsets 4 --trajectories 256 --set simulation.events=200000";

    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [Fact]
    public async Task A_trained_demon_is_found_to_be_cold_damping_on_any_number_of_threads()
    {
        string run = OperatingSystem.IsWindows() ? "a&b" : "<b>a&b";
        (await temporary.RunAsync($"train velocity --out {run}")).Expect();
        string report = await File.ReadAllTextAsync(temporary[$"{run}/report.html"]);
        Assert.Contains("a&amp;b</h1>", report);
        Assert.DoesNotContain("<b>", report);
        Assert.Contains("alt=\"Learning curve\"", report);
        Assert.DoesNotMatch("(src|href)=\"(?!data:)|could not be drawn", report);

        Exit exit = (await temporary.RunAsync($"analyze {run} --out one --json --threads 1 {Quick}")).Expect();
        Assert.InRange(exit.Number("gain"), 5.8, 6.8);
        Assert.Equal(exit.Number("power"), exit.Number("cooling_power"), 4 * exit.Number("cooling_power_error"));
        Assert.Equal(25, exit.Json.GetProperty("asymmetry").GetArrayLength());
        JsonElement longest = exit.Json.GetProperty("heat_ift").EnumerateArray().Last();
        Assert.Equal((6.2, 1), (Math.Round(longest.GetProperty("tau").GetDouble(), 9), longest.GetProperty("exact").GetDouble()));
        Assert.Equal(4, exit.Json.GetProperty("ideal_theorems").GetArrayLength());

        (await temporary.RunAsync($"analyze {run} --out two --threads 2 {Quick}")).Expect();
        Assert.Equal(await File.ReadAllTextAsync(temporary["one/report.html"]), await File.ReadAllTextAsync(temporary["two/report.html"]));
        Assert.All(["learning.svg", "protocol.png", "entropy-theorem.csv"],
            name => Assert.True(File.Exists(temporary[$"one/figures/{name}"]), name));
    }

    [Fact]
    public async Task Another_protocol_on_a_runs_apparatus_is_not_given_its_learning_curve()
    {
        (await temporary.RunAsync("train linear --set search.generations=2 --out run --no-report")).Expect();
        (await temporary.RunAsync($"analyze run --set protocol.parameters=[-20] --out a {Quick}")).Expect();
        Assert.DoesNotContain("Trained by", await File.ReadAllTextAsync(temporary["a/report.html"]));
    }

    [Fact]
    public async Task An_unstable_protocol_gets_a_report_that_says_so()
    {
        Exit exit = (await temporary.RunAsync($"analyze linear --set feedback.delay=1 --out a --json {Quick}")).Expect();
        Assert.False(exit.Json.GetProperty("stable").GetBoolean());
        Assert.Equal(JsonValueKind.Null, exit.Json.GetProperty("gain").ValueKind);
        Assert.Contains("This protocol is unstable", await File.ReadAllTextAsync(temporary["a/report.html"]));
    }

    [Theory]
    [InlineData("analyze linear --cutoff 0", "--cutoff needs a time")]
    [InlineData("analyze linear --subsets 1", "--subsets needs a whole number from 2")]
    [InlineData("reproduce --trajectories many", "--trajectories needs a whole number")]
    [InlineData("reproduce --set feedback.interval=0.1", "feedback.interval is fixed by the paper")]
    public async Task Bad_input_is_refused_before_a_folder_is_made(string command, string message)
    {
        Assert.Contains(message, (await temporary.RunAsync(command + " --out a")).Expect(2).Errors);
        Assert.False(Path.Exists(temporary["a"]));
    }

    [Fact]
    public async Task A_report_that_cannot_be_written_does_not_lose_the_run()
    {
        Directory.CreateDirectory(temporary["run/report.html.draft"]);
        Exit exit = (await temporary.RunAsync("train linear --set search.generations=2 --out run --json")).Expect();
        Assert.Contains("report could not be written", exit.Errors);
        Assert.InRange(exit.Number("power"), 0.9, 0.97);

        Directory.Delete(temporary["run/report.html.draft"]);
        (await temporary.RunAsync("resume run")).Expect();
        Assert.True(File.Exists(temporary["run/report.html"]));
    }

    [Fact]
    public async Task A_sweep_has_a_plot_and_each_point_a_report()
    {
        (await temporary.RunAsync("sweep linear --vary feedback.delay=0,0.25 --set search.generations=2 --out s")).Expect();
        Assert.All(["figures/sweep.svg", "figures/sweep.png", "report.html", "point-2/report.html"],
            name => Assert.True(File.Exists(temporary[$"s/{name}"]), name));
        Assert.Matches(@"\ntrained,0\.25,0\.9", await File.ReadAllTextAsync(temporary["s/figures/sweep.csv"]));
    }
}
