using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>What a command does before it has anything to save.</summary>
public sealed class PreparationTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    [Theory]
    [InlineData("sweep missing --vary seed=1..2")]
    [InlineData("train missing")]
    [InlineData("analyze missing")]
    public async Task The_output_folder_is_looked_at_before_the_experiment(string command)
    {
        temporary.Write("taken/result.json", "");
        Assert.Contains("already holds", (await temporary.RunAsync($"{command} --out taken")).Expect(2).Errors);
    }

    [UnixFact]
    public async Task A_sweep_says_that_it_is_checking_its_points_and_a_signal_ends_that()
    {
        // Each point has an equilibrium of its own, so the check is long.
        using DemonProcess sweep = temporary.Start("sweep drag --set controls.L.max=inf --vary controls.L.end=1..10000 --out sweep");
        await sweep.UntilLoggedAsync("Checking every point");
        sweep.Signal(DemonProcess.SigTerm);
        (await sweep.ExitAsync()).Expect(130);
        Assert.False(Directory.Exists(temporary["sweep"]));
    }

    public void Dispose() => temporary.Dispose();
}
