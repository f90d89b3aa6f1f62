using System.Text.Json;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Cluster;

public sealed class StandbyTests : IDisposable
{
    private const string Small = "linear --set search.generations=5 --set search.max_events=0 --set simulation.events=1e5";

    private readonly TemporaryFolder temporary = new();

    public StandbyTests() => File.WriteAllText(temporary["quick.conf"], "demon { heartbeat = 500ms, lease = 3s, lost-after = 60s }");

    public void Dispose() => temporary.Dispose();

    [UnixFact]
    public async Task The_worker_follows_a_takeover_and_the_former_coordinator_comes_back_as_a_standby()
    {
        using var run = new ClusterRun(temporary, "--config quick.conf");
        await run.TrainAsync();
        DemonProcess standby = run.Standby("copy", "--threads 0 --no-report");
        await run.StandbysAsync(1);
        JsonElement row = (await temporary.RunAsync("status run --json")).Expect().Json.GetProperty("standbys")[0];
        Assert.EndsWith($"/{standby.Id}", row.GetProperty("name").GetString());
        Assert.Equal(0, row.GetProperty("generations_behind").GetInt64());
        Assert.Contains($"copy of the run that {run.Address} coordinates", (await temporary.RunAsync("status copy")).Expect().Output);

        DemonProcess worker = run.Worker();
        await run.Coordinator.UntilAsync(() => Directory.GetFiles(temporary["copy/checkpoints"], "*.checkpoint").Length > 2);
        run.Coordinator.Kill();
        await run.TakeoverAsync(standby, "copy");
        await run.WorkFromAsync(worker);
        Assert.Contains("Resuming copy after generation", standby.Errors);

        DemonProcess former = run.Standby("run");
        await run.StandbysAsync(1);
        standby.Signal(DemonProcess.SigTerm);
        (await standby.ExitAsync()).Expect(130);
        worker.Signal(DemonProcess.SigStop);
        await run.FinishAsync(async () =>
        {
            await run.StandbysAsync(1);
            worker.Signal(DemonProcess.SigCont);
        });
        (await former.ExitAsync()).Expect();
        (await worker.ExitAsync()).Expect();
        temporary.AssertSameRun("local", "run");
        Assert.True(File.Exists(temporary["run/report.html"]));
    }

    [UnixFact]
    public async Task A_sweep_whose_coordinator_is_lost_with_its_disk_ends_on_the_standby()
    {
        const string Sweep = $"sweep {Small} --vary seed=1..2";
        using var run = new ClusterRun(temporary, "--config quick.conf");
        await run.TrainAsync(Sweep);
        DemonProcess standby = run.Standby("copy", "--threads 1");
        await run.StandbysAsync(1);
        run.Coordinator.Kill();
        Directory.Delete(temporary["run"], recursive: true);
        (await standby.ExitAsync()).Expect();

        (await temporary.RunAsync($"{Sweep} --out local --no-report")).Expect();
        temporary.AssertSameRun("local/point-1", "copy/point-1");
        temporary.AssertSameRun("local/point-2", "copy/point-2");
        Assert.True(File.Exists(temporary["copy/report.html"]));
    }

    [UnixFact]
    public async Task A_run_that_is_stopped_on_purpose_is_not_taken_over()
    {
        using var run = new ClusterRun(temporary, "--config quick.conf");
        await run.TrainAsync($"train {Small}");
        DemonProcess standby = run.Standby("copy", "--threads 1 --give-up-after 15");
        await run.StandbysAsync(1);
        run.Coordinator.Signal(DemonProcess.SigTerm);
        (await run.Coordinator.ExitAsync()).Expect(130);
        Assert.Contains("Gave up after 15 s", (await standby.ExitAsync()).Expect(1).Errors);
        Assert.Contains("stopped; continue with: demon resume copy", (await temporary.RunAsync("status copy")).Expect().Output);
    }

    [Fact]
    public async Task A_healthy_run_ends_in_every_folder_and_Akka_logs_no_error()
    {
        (await temporary.RunAsync("keygen keys")).Expect();
        await File.WriteAllTextAsync(temporary["info.conf"], "akka.loglevel = INFO");
        const string Network = "--keys keys --config info.conf";
        using var run = new ClusterRun(temporary, Network);
        await run.TrainAsync($"train {Small}");
        DemonProcess[] standbys = [run.Standby("first", "--no-report"), run.Standby("second", "--no-report")];
        await run.StandbysAsync(2);

        Exit worker = await temporary.RunAsync($"worker --join {run.Address.Replace("127.0.0.1", "localhost")} --threads 1 {Network}");
        Exit[] exits = [worker, await run.Coordinator.ExitAsync(), await standbys[0].ExitAsync(), await standbys[1].ExitAsync()];
        Assert.All(exits, exit => Assert.Equal(0, exit.Code));
        Assert.All(exits, exit => Assert.Contains("Remoting started", exit.Errors));
        Assert.All(exits, exit => Assert.False(exit.Errors.Contains("error:", StringComparison.Ordinal), exit.Errors));
        temporary.AssertSameRun("run", "first");
        temporary.AssertSameRun("run", "second");
        Assert.Equal(FilesIn("run"), FilesIn("second"));

        // A finished copy needs no coordinator. Once it is extended by itself, it is another run.
        (await run.Standby("first", "--no-report --give-up-after 0.1").ExitAsync()).Expect();
        (await temporary.RunAsync("resume first --set search.generations=6 --no-report")).Expect();
        Assert.Contains("already holds a run", (await run.Standby("first").ExitAsync()).Expect(2).Errors);

        IEnumerable<string> FilesIn(string folder) => Directory.GetFiles(temporary[folder], "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(temporary[folder], path)).Where(name => name != "status.json").Order();
    }

    [Fact]
    public async Task Wrong_keys_and_occupied_folders_are_named_and_no_run_is_overwritten()
    {
        (await temporary.RunAsync("keygen keys")).Expect();
        (await temporary.RunAsync($"train {Small} --out local --no-report")).Expect();
        (await temporary.RunAsync($"train {Small} --out other --no-report --listen 127.0.0.1:0")).Expect();
        using var run = new ClusterRun(temporary, network: "");
        await run.TrainAsync();

        string log = await File.ReadAllTextAsync(temporary["other/demon.log"]);
        (string Folder, string Options, string Cause)[] cases =
        [
            ("copy", "--keys keys", "does not use TLS"),
            ("run", "", "Another process is using run"),
            ("local", "", "already holds a run"),
            ("other", "", "holds another run"),
        ];
        foreach ((string folder, string options, string cause) in cases)
            Assert.Contains(cause, (await run.Standby(folder, options).ExitAsync()).Expect(2).Errors);
        temporary.AssertSameRun("local", "other");
        Assert.Equal(log, await File.ReadAllTextAsync(temporary["other/demon.log"]));
    }
}
