using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Commands;

public sealed class NamesAndStatusTests : IDisposable
{
    private const string Small = "--no-report --json --set search.generations=3 --set search.events=1024 --set simulation.events=1e4";

    private readonly TemporaryFolder temporary = new();

    [Fact]
    public async Task A_run_hides_the_preset_of_its_name_and_its_status_shows_the_validated_power()
    {
        Exit trained = (await temporary.RunAsync($"train linear --set oscillator.quality=3 --out linear {Small}")).Expect();
        Exit status = (await temporary.RunAsync("status linear --json")).Expect();
        Assert.Equal((trained.Number("power"), trained.Number("power_error")), (status.Number("power"), status.Number("power_error")));

        Exit again = (await temporary.RunAsync($"train --from linear --out again {Small}")).Expect();
        Assert.Equal(trained.Number("ceiling"), again.Number("ceiling"));
        Assert.Contains("write preset:linear", again.Errors);
        Exit preset = (await temporary.RunAsync("evaluate preset:linear --json --set simulation.events=1e4")).Expect();
        Assert.Equal(0.9690, preset.Number("ceiling"), 1e-4);
    }

    [Fact]
    public async Task The_status_gives_a_failure_as_a_value_with_its_quantity()
    {
        const string Tiny = "--set search.generations=1 --set search.population=8 --set simulation.trajectories=256 --set task.rest=0";
        Exit trained = (await temporary.RunAsync($"train erasure --out run --no-report --json {Tiny}")).Expect();
        Exit status = (await temporary.RunAsync("status run --json")).Expect();
        Assert.Equal("failure", status.Json.GetProperty("quantity").GetString());
        Assert.Equal((trained.Number("failure"), trained.Number("failure_error")), (status.Number("value"), status.Number("value_error")));
        Assert.Equal(status.Number("value"), status.Number("power"));
    }

    public void Dispose() => temporary.Dispose();
}
