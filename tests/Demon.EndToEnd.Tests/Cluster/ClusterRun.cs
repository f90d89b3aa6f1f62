using System.Text.Json;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Cluster;

/// <summary>A run without an end on real processes, so that no fault comes too late, however fast or slow the machine.</summary>
internal sealed class ClusterRun(TemporaryFolder temporary, string network) : IDisposable
{
    private const string Experiment = "velocity --set search.max_events=0 --set simulation.events=1e6";

    private readonly List<DemonProcess> started = [];

    public string Address { get; private set; } = "127.0.0.1:0";

    public DemonProcess Coordinator { get; private set; } = null!;

    public async Task TrainAsync()
    {
        Coordinate($"train {Experiment} --set search.generations=1000000 --out run --address-file address");
        await Coordinator.UntilAsync(() => File.Exists(temporary["address"]));
        Address = (await File.ReadAllTextAsync(temporary["address"])).Trim();
    }

    public void Resume(string options = "")
    {
        File.Delete(temporary["run/status.json"]);
        Coordinate($"resume run {options}");
    }

    public DemonProcess Worker(params string[] environment) => Start($"worker --join {Address} --threads 1 {network}", environment);

    /// <summary>Waits until each of these workers has returned more results.</summary>
    public Task WorkFromAsync(params DemonProcess[] workers)
    {
        long[] before = Array.ConvertAll(workers, Evaluations);
        return Coordinator.UntilAsync(
            () => workers.Zip(before).All(worker => Evaluations(worker.First) is > 0 and var now && now != worker.Second));
    }

    public string? StateOf(DemonProcess worker) => Row(worker)?.GetProperty("state").GetString();

    /// <summary>Resumes a stopped run for some more generations, and compares it with a local run of that length.</summary>
    public async Task FinishAsync()
    {
        // After a kill, the history may be one checkpoint behind.
        int saved = Directory.GetFiles(temporary["run/checkpoints"], "*.checkpoint")
            .Max(path => int.Parse(Path.GetFileNameWithoutExtension(path).Split('-')[1], null));
        string length = $"--set search.generations={saved + 50}";
        Resume(length);
        (await Coordinator.ExitAsync()).Expect();
        (await temporary.RunAsync($"train {Experiment} {length} --out local --no-report")).Expect();
        temporary.AssertSameRun("local", "run");
    }

    public void Dispose() => started.ForEach(process => process.Dispose());

    private void Coordinate(string command) => Coordinator = Start($"{command} --no-report --threads 0 --listen {Address} {network}");

    private DemonProcess Start(string commandLine, params string[] environment)
    {
        started.Add(temporary.Start(commandLine, environment));
        return started[^1];
    }

    private long Evaluations(DemonProcess worker) => Row(worker)?.GetProperty("evaluations").GetInt64() ?? 0;

    private JsonElement? Row(DemonProcess worker)
    {
        if (!File.Exists(temporary["run/status.json"])) return null;
        using var file =
            new FileStream(temporary["run/status.json"], FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return JsonSerializer.Deserialize<JsonElement>(file).GetProperty("workers").EnumerateArray()
            .Where(row => row.GetProperty("name").GetString()!.EndsWith($"/{worker.Id}", StringComparison.Ordinal))
            .Cast<JsonElement?>().LastOrDefault();
    }
}
