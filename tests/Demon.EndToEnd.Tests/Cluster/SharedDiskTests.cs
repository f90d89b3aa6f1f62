using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Cluster;

/// <summary>Real processes whose file locks do nothing, as on a shared disk that keeps locks to each machine.</summary>
public sealed class SharedDiskTests : IDisposable
{
    private const string NoLocks = "DOTNET_SYSTEM_IO_DISABLEFILELOCKING=1";
    private const string Options = "--threads 1 --no-report";
    private const string Train = $"train linear --set search.max_events=0 --set search.generations=1000000 --out run {Options}";

    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [UnixFact]
    public async Task A_live_run_is_seen_and_kept_and_a_killed_one_is_resumed()
    {
        using DemonProcess first = temporary.Start(Train, NoLocks);
        await first.UntilAsync(() => File.Exists(temporary["run/status.json"]));
        first.Signal(DemonProcess.SigStop);
        Assert.Contains("running", (await temporary.RunAsync("status run", NoLocks)).Expect().Output);
        Assert.Contains($"(process {first.Id} on ", (await temporary.RunAsync("resume run", NoLocks)).Expect(2).Errors);

        first.Kill();
        Assert.Contains("stopped", (await temporary.RunAsync("status run", NoLocks)).Expect().Output);
        using DemonProcess second = temporary.Start($"resume run {Options}", NoLocks);
        await second.UntilLoggedAsync("generation");
        Assert.DoesNotContain("waiting", second.Errors);
    }

    [UnixFact]
    public async Task A_requeued_job_takes_over_and_its_frozen_predecessor_then_changes_nothing()
    {
        using DemonProcess first = temporary.Start(Train, NoLocks, "SLURM_JOB_ID=7");
        await first.UntilAsync(() => File.Exists(temporary["run/history.csv"]));
        first.Signal(DemonProcess.SigStop);

        string[] before = Checkpoints();
        using DemonProcess second = temporary.Start($"resume run {Options}", NoLocks, "SLURM_JOB_ID=7", "SLURM_RESTART_COUNT=1");
        await second.UntilAsync(() => Checkpoints().Except(before).Count() >= 2);
        second.Signal(DemonProcess.SigTerm);
        (await second.ExitAsync()).Expect(130);
        string[] newer = Checkpoints();
        byte[] history = await File.ReadAllBytesAsync(temporary["run/history.csv"]);

        first.Signal(DemonProcess.SigCont);
        Assert.Contains("no longer holds", (await first.ExitAsync()).Expect(1).Errors);
        Assert.Equal(newer, Checkpoints());
        Assert.Equal(history, await File.ReadAllBytesAsync(temporary["run/history.csv"]));
    }

    private string[] Checkpoints() => [.. Directory.GetFiles(temporary["run/checkpoints"], "*.checkpoint").Order()];
}
