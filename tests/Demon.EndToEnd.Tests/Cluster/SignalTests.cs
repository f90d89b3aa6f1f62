using System.Globalization;
using System.Text.RegularExpressions;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Cluster;

/// <summary>The signals of terminals and schedulers, by their numbers on Linux.</summary>
public sealed partial class SignalTests : IDisposable
{
    private const string Linux = "/proc/self/status";

    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [UnixFact(Needs = Linux)]
    public Task SIGUSR1_saves() => AssertSavesAsync(10);

    [UnixFact(Needs = Linux)]
    public Task SIGUSR2_saves() => AssertSavesAsync(12);

    [UnixFact(Needs = Linux)]
    public Task SIGXCPU_saves() => AssertSavesAsync(24);

    [UnixFact(Needs = Linux)]
    public async Task A_run_that_was_given_a_time_says_that_it_needs_one_to_go_on()
    {
        using DemonProcess demon = temporary.Start("train linear --set search.generations=1000000 --for 1h --out run --threads 1");
        await demon.UntilAsync(() => File.Exists(temporary["run/status.json"]));
        demon.Signal(15);
        Assert.Contains("demon resume run --for TIME", (await demon.ExitAsync()).Expect(130).Errors);
    }

    [GeneratedRegex(@"generation (\d+)/")]
    private static partial Regex Generation();

    private async Task AssertSavesAsync(int signal)
    {
        using DemonProcess demon = temporary.Start("train linear --set search.generations=1000000 --out run --threads 1");
        await demon.UntilAsync(() => Generation().IsMatch(demon.Errors));
        demon.Signal(signal);
        Exit exit = (await demon.ExitAsync()).Expect(130);
        Assert.Contains("demon resume run", exit.Errors);
        Assert.DoesNotContain("--for", exit.Errors);
        int reached = int.Parse(Generation().Matches(exit.Errors)[^1].Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.True(File.Exists(temporary[$"run/checkpoints/generation-{reached:D7}.checkpoint"]), exit.Errors);
    }
}
