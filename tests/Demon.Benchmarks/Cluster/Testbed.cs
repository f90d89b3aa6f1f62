using System.Diagnostics;
using Demon.Cli;
using Demon.Cluster;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Hosting;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Experiments.Scenarios;
using Demon.Trap;
using Serilog.Core;

namespace Demon.Benchmarks.Cluster;

/// <summary>A temporary folder and the processes of one measurement, none of which outlasts it.</summary>
internal sealed class Testbed : IDisposable
{
    private readonly TemporaryFolder temporary = new();
    private readonly List<Process> processes = [];

    public string Folder => temporary.Root;

    public static NetworkOptions Loopback { get; } = new() { Listen = "127.0.0.1:0" };

    public static Task<ComputePool> StartPoolAsync(int threads, NetworkOptions? network = null) =>
        ComputePool.StartAsync(
            new ComputePoolOptions(threads, network), Features.BuildEvaluator, () => ScenarioTable.Probe, Logger.None, default);

    public static Training TrainingOf(string preset, params string[] settings)
    {
        var experiment = PowerExperiment.Load(preset, ["simulation.events=1e5", .. settings]);
        return new Training(experiment.Problem(), experiment.Search);
    }

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    public static async Task UntilWorkersAsync(ComputePool pool, int count, TimeSpan? limit = null)
    {
        var waited = Stopwatch.StartNew();
        while ((await pool.WorkersAsync()).Count is var joined && joined != count)
        {
            if (waited.Elapsed > (limit ?? TimeSpan.FromMinutes(2))) throw new TimeoutException($"{joined} of {count} workers joined.");
            await Task.Delay(100);
        }
    }

    /// <summary>The seconds that each generation after the first took, checkpoints included. The final is not run.</summary>
    public async Task<double[]> TimeGenerationsAsync(ComputePool pool, Training training, Action<int>? afterGeneration = null)
    {
        List<double> ends = [];
        using var enough = new CancellationTokenSource();
        var callbacks = new TrainingCallbacks(record =>
        {
            ends.Add(ProcessClock.Wall);
            afterGeneration?.Invoke(record.Generation);
            if (record.Generation == training.Settings.Generations) enough.Cancel();
        });
        try
        {
            await pool.TrainAsync(training, new CheckpointStore(Path.Combine(Folder, $"{Guid.NewGuid()}"), ""), callbacks, enough.Token);
        }
        catch (OperationCanceledException)
        {
            // As asked.
        }

        return [.. ends.Zip(ends.Skip(1), (start, end) => end - start)];
    }

    public Process Worker(ComputePool pool) => Start("demon", "worker", "--join", pool.Address!, "--threads", "1");

    /// <summary>Starts an assembly from the benchmark's own folder, and drops its output.</summary>
    public Process Start(string assembly, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll"), .. arguments])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Process process = Process.Start(start)!;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        processes.Add(process);
        return process;
    }

    public void Dispose()
    {
        foreach (Process process in processes)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        temporary.Dispose();
    }
}
