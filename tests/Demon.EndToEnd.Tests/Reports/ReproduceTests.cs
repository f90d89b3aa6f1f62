using System.Text.Json;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Reports;

public sealed class ReproduceTests
{
    [Fact]
    public async Task A_killed_reproduction_resumes_to_every_figure_and_claim()
    {
        using var temporary = new TemporaryFolder();
        using (DemonProcess first = temporary.Start(
            "reproduce --out paper --subsets 10 --trajectories 256 --set search.generations=12 --set search.population=16 " +
            "--set search.events=4000 --set simulation.events=100000"))
        {
            await first.UntilAsync(() => File.Exists(temporary["paper/runs/velocity/result.json"]));
            first.Kill();
        }

        Assert.Contains("demon resume", (await temporary.RunAsync("reproduce --out paper")).Expect(2).Errors);
        Exit exit = (await temporary.RunAsync("resume paper --json --no-report")).Expect();
        Assert.DoesNotContain("could not be", exit.Errors);
        var claims = exit.Json.GetProperty("claims").EnumerateArray().ToDictionary(claim => claim.GetProperty("name").GetString()!);
        Assert.All(claims.Values, claim => Assert.Subset(
            claim.EnumerateObject().Select(field => field.Name).ToHashSet(),
            new HashSet<string> { "paper", "measured", "error", "agrees", "note" }));
        Assert.False(claims["velocity_power"].GetProperty("agrees").GetBoolean());
        Assert.All(["power_bound", "continuous_power", "variance_gamma"],
            name => Assert.Equal(JsonValueKind.True, claims[name].GetProperty("agrees").ValueKind));
        Assert.Equal(claims.Count + 1, (await File.ReadAllLinesAsync(temporary["paper/claims.csv"])).Length);

        string[] panels =
        [
            "1b", "1c", "3a", "3b", "4a", "4b", "4c", "4d",
            .. from row in "abc" from run in (string[])["threshold", "position", "velocity"] select $"2{row}-{run}",
        ];
        IEnumerable<string> files =
            from panel in panels from kind in (string[])["svg", "png", "csv"] select $"paper/figures/fig{panel}.{kind}";
        Assert.All(files, file => Assert.True(File.Exists(temporary[file]), file));
    }
}
