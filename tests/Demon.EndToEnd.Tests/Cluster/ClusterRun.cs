using System.Text.Json;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Cluster;

/// <summary>A run without an end on real processes, so that no fault comes too late, however fast or slow the machine.</summary>
internal sealed class ClusterRun(TemporaryFolder temporary, string network) : IDisposable
{
    private const string Experiment = "velocity --set search.max_events=0 --set simulation.events=1e6";

    private readonly List<DemonProcess> started = [];

    public string Address { get; private set; } = "127.0.0.1:0";

    public string Folder { get; private set; } = "run";

    public DemonProcess Coordinator { get; private set; } = null!;

    public async Task TrainAsync(string command = $"train {Experiment} --set search.generations=1000000")
    {
        Coordinate($"{command} --out run --address-file address");
        await Coordinator.UntilAsync(() => File.Exists(temporary["address"]));
        Address = (await File.ReadAllTextAsync(temporary["address"])).Trim();
    }

    public void Resume(string options = "")
    {
        File.Delete(temporary[$"{Folder}/status.json"]);
        Coordinate($"resume {Folder} {options}");
    }

    public DemonProcess Worker(params string[] environment) => Start($"worker --join {Address} --threads 1 {network}", environment);

    public DemonProcess ProgramWorker(string file, params string[] environment) =>
        Start($"worker --join {Address} --threads 1 --program {file} {network}", environment);

    public DemonProcess Standby(string folder, string options = "") =>
        Start($"standby --join {Address} --listen 127.0.0.1:0 --out {folder} {options} {network}");

    /// <summary>Waits until the coordinator has so many standbys that could take over.</summary>
    public Task StandbysAsync(int count) =>
        Coordinator.UntilAsync(() => Rows("standbys").Count(row => row.GetProperty("state").GetString() == "ready") == count);

    /// <summary>Waits until this standby has taken over. Its folder and address are then the run's.</summary>
    public async Task TakeoverAsync(DemonProcess standby, string folder)
    {
        await standby.UntilLoggedAsync("Listening for workers");
        (Coordinator, Folder) = (standby, folder);
        await standby.UntilAsync(() => Status() is { } status && !status.GetProperty("is_standby").GetBoolean());
        Address = Status()!.Value.GetProperty("address").GetString()!;
    }

    /// <summary>Waits until each of these workers has returned more results.</summary>
    public Task WorkFromAsync(params DemonProcess[] workers)
    {
        long[] before = Array.ConvertAll(workers, Evaluations);
        return Coordinator.UntilAsync(
            () => workers.Zip(before).All(worker => Evaluations(worker.First) is > 0 and var now && now != worker.Second));
    }

    public string? StateOf(DemonProcess worker) => Row(worker)?.GetProperty("state").GetString();

    /// <summary>Resumes a stopped run for some more generations, and compares it with a local run of that length.</summary>
    /// <param name="meanwhile">What to do once it has been resumed.</param>
    public async Task FinishAsync(Func<Task>? meanwhile = null)
    {
        // After a kill, the history may be one checkpoint behind.
        int saved = Directory.GetFiles(temporary[$"{Folder}/checkpoints"], "*.checkpoint")
            .Max(path => int.Parse(Path.GetFileNameWithoutExtension(path).Split('-')[1], null));
        string length = $"--set search.generations={saved + 50}";
        Resume(length);
        if (meanwhile is not null) await meanwhile();
        (await Coordinator.ExitAsync()).Expect();
        (await temporary.RunAsync($"train {Experiment} {length} --out local --no-report")).Expect();
        temporary.AssertSameRun("local", Folder);
    }

    public void Dispose() => started.ForEach(process => process.Dispose());

    private void Coordinate(string command) => Coordinator = Start($"{command} --no-report --threads 0 --listen {Address} {network}");

    private DemonProcess Start(string commandLine, params string[] environment)
    {
        started.Add(temporary.Start(commandLine, environment));
        return started[^1];
    }

    private long Evaluations(DemonProcess worker) => Row(worker)?.GetProperty("evaluations").GetInt64() ?? 0;

    private JsonElement? Row(DemonProcess worker) => Rows("workers")
        .Where(row => row.GetProperty("name").GetString()!.EndsWith($"/{worker.Id}", StringComparison.Ordinal))
        .Cast<JsonElement?>().LastOrDefault();

    private JsonElement[] Rows(string table) => Status() is { } status ? [.. status.GetProperty(table).EnumerateArray()] : [];

    private JsonElement? Status()
    {
        try
        {
            using var file =
                new FileStream(temporary[$"{Folder}/status.json"], FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return JsonSerializer.Deserialize<JsonElement>(file);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }
}
