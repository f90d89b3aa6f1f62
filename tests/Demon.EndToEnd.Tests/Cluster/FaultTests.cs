using System.Text.Json;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Cluster;

public sealed class FaultTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [UnixFact]
    public async Task Late_frozen_killed_and_foreign_workers_and_a_killed_coordinator_change_no_byte_under_TLS()
    {
        (await temporary.RunAsync("keygen keys")).Expect();
        (await temporary.RunAsync("keygen foreign")).Expect();
        await File.WriteAllTextAsync(temporary["quick.conf"], "demon { heartbeat = 250ms, lease = 1s, lost-after = 60s }");
        using var run = new ClusterRun(temporary, "--keys keys --config quick.conf");
        await run.TrainAsync();
        DemonProcess first = run.Worker(), narrow = run.Worker("DOTNET_EnableAVX512=0");
        await run.WorkFromAsync(first, narrow);

        DemonProcess late = run.Worker();
        Assert.Contains("another set of keys", (await temporary.RunAsync($"worker --join {run.Address} --keys foreign")).Expect(2).Errors);
        Assert.Contains("has no keys", (await temporary.RunAsync($"worker --join {run.Address}")).Expect(2).Errors);
        await run.WorkFromAsync(late);

        first.Signal(DemonProcess.SigStop);
        await run.Coordinator.UntilAsync(() => run.StateOf(first) == "silent");
        await run.WorkFromAsync(narrow, late);
        first.Signal(DemonProcess.SigCont);
        narrow.Kill();
        await run.WorkFromAsync(first, late);

        int notices = Notices();
        first.Kill();
        late.Kill();
        await run.Coordinator.UntilAsync(() => Notices() > notices);
        DemonProcess replacement = run.Worker();
        await run.WorkFromAsync(replacement);

        run.Coordinator.Kill();
        await run.FinishAsync();
        (await replacement.ExitAsync()).Expect();
        Assert.DoesNotContain(File.ReadAllLines(temporary["keys/node.key"])[1], run.Coordinator.Errors + replacement.Errors);

        int Notices() => run.Coordinator.Errors.AsSpan().Count("No workers are connected");
    }

    [UnixFact]
    public async Task Status_follows_a_run_whose_one_worker_outlasts_an_interruption()
    {
        using var run = new ClusterRun(temporary, network: "");
        await run.TrainAsync();
        await run.Coordinator.UntilAsync(() => File.Exists(temporary["run/status.json"]));
        Assert.Contains("waiting for a worker", (await temporary.RunAsync("status run")).Expect().Output);

        DemonProcess worker = run.Worker();
        await run.WorkFromAsync(worker);
        await run.Coordinator.UntilAsync(() => File.ReadLines(temporary["run/history.csv"]).Count() > 10);
        await run.WorkFromAsync(worker);
        await run.WorkFromAsync(worker);
        Exit status = (await temporary.RunAsync("status run --json")).Expect();
        Assert.Equal(
            ("running", run.Address), (status.Json.GetProperty("state").GetString(), status.Json.GetProperty("address").GetString()));
        Assert.InRange(status.Number("generation"), 10, 1e6);
        Assert.InRange(status.Number("power"), 0, 1);
        Assert.True(status.Number("seconds_left") > 0);
        JsonElement row = Assert.Single(status.Json.GetProperty("workers").EnumerateArray());
        Assert.Equal(1, row.GetProperty("events_per_second").GetDouble() / status.Number("events_per_second"), 1e-9);

        run.Coordinator.Signal(DemonProcess.SigTerm);
        (await run.Coordinator.ExitAsync()).Expect(130);
        Assert.Contains("stopped; continue with: demon resume run", (await temporary.RunAsync("status run")).Expect().Output);
        await run.FinishAsync();
        (await worker.ExitAsync()).Expect();
        Assert.Contains("finished", (await temporary.RunAsync("status run")).Expect().Output);
    }
}
