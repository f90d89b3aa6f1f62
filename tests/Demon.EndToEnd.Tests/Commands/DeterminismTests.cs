using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>Short forms of what tests/acceptance/same-bytes.sh does at length.</summary>
public sealed class DeterminismTests : IDisposable
{
    private const string Small =
        "train position --no-report --set search.population=8 --set search.events=1024 --set simulation.events=1e4 "
        + "--set feedback.delay=0.5 --set feedback.position_noise=0.01 --set protocol.hidden=[3] --set protocol.bias=true";

    private readonly TemporaryFolder temporary = new();

    [Fact]
    public async Task Threads_vector_width_and_locale_change_no_byte()
    {
        string train = $"{Small} --set search.generations=64 --set search.max_events=0 --set simulation.burn_in=8";
        Exit[] exits = await Task.WhenAll(
            temporary.RunAsync($"{train} --out 0 --threads 1"),
            temporary.RunAsync($"{train} --out 1 --threads 2", "DOTNET_EnableAVX512=0", "LC_ALL=de_DE.UTF-8"),
            temporary.RunAsync($"{train} --out 2 --threads 7", "DOTNET_EnableAVX2=0"),
            temporary.RunAsync($"{train} --out 3", "DOTNET_EnableHWIntrinsic=0"));
        foreach ((int run, Exit exit) in exits.Index())
        {
            exit.Expect();
            temporary.AssertSameRun("0", $"{run}");
        }
    }

    [UnixFact]
    public async Task Signals_kills_and_a_corrupt_checkpoint_change_no_byte()
    {
        // Far more generations than can pass before a signal, so that each finds the run busy. The last resume lowers them.
        using (DemonProcess first = temporary.Start($"{Small} --set search.generations=1e6 --out run --threads 1"))
        {
            await first.UntilAsync(() => File.Exists(temporary["run/experiment.toml"]));
            first.Kill();
        }

        foreach (int signal in (int[])[DemonProcess.SigTerm, DemonProcess.SigInt, 9])
        {
            using DemonProcess resumed = temporary.Start("resume run --threads 1 --json");
            await resumed.UntilLoggedAsync("events/s");
            if (signal == DemonProcess.SigTerm)
                Assert.Contains("Another process", (await temporary.RunAsync("resume run")).Expect(2).Errors);
            resumed.Signal(signal == DemonProcess.SigInt && IgnoresSigInt() ? DemonProcess.SigTerm : signal);
            Exit exit = await resumed.ExitAsync();
            if (signal == 9) continue;
            Assert.Contains("demon resume run", exit.Expect(130).Errors);
            Assert.Empty(exit.Output);
        }

        string newest = Directory.GetFiles(temporary["run/checkpoints"], "*.checkpoint").Max(StringComparer.Ordinal)!;
        File.WriteAllBytes(newest, File.ReadAllBytes(newest)[..^9]);
        string generations = $"--set search.generations={File.ReadAllLines(temporary["run/history.csv"]).Length + 5}";
        Exit[] exits = await Task.WhenAll(
            temporary.RunAsync($"resume run --no-report {generations}"), temporary.RunAsync($"{Small} {generations} --out straight"));
        Assert.Contains("warning: The checkpoint", exits[0].Expect().Errors);
        exits[1].Expect();
        temporary.AssertSameRun("straight", "run");
    }

    public void Dispose() => temporary.Dispose();

    /// <summary>A shell's background job ignores SIGINT, and so do its children.</summary>
    private static bool IgnoresSigInt() => File.Exists("/proc/self/status") && File.ReadLines("/proc/self/status")
        .Any(line => line.StartsWith("SigIgn:", StringComparison.Ordinal) && (Convert.ToUInt64(line[7..].Trim(), 16) & 2) != 0);
}
