using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Demon.Cluster;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Hosting;

namespace Demon.Benchmarks.Cluster;

/// <summary>
/// Many more real one-thread workers than cores, all started at once: how soon they join, what they achieve, and what they cost while
/// they wait. This process is the coordinator. Connections and bytes come from Linux's <c>ss</c>.
/// </summary>
internal static partial class ManyWorkers
{
    private static readonly TimeSpan JoinLimit = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(12);

    /// <summary>The environment variable WORKERS, such as "2 16", chooses other numbers of workers.</summary>
    public static async Task RunAsync()
    {
        string counts = Environment.GetEnvironmentVariable("WORKERS") ?? "2 8 24 48";
        double? firstRate = null;
        foreach (int count in counts.Split(' ').Select(text => int.Parse(text, CultureInfo.InvariantCulture)))
        {
            using var testbed = new Testbed();
            await using ComputePool pool = await Testbed.StartPoolAsync(0, Testbed.Loopback);
            using var enough = new CancellationTokenSource();
            var training = Testbed.TrainingOf("paper-velocity", "search.events=1024000", "search.generations=1000000");
            Task running = pool.TrainAsync(training, null, new TrainingCallbacks(), enough.Token);
            Process[] workers = [.. Enumerable.Range(0, count).Select(_ => testbed.Worker(pool))];

            var joining = Stopwatch.StartNew();
            await Testbed.UntilWorkersAsync(pool, count, JoinLimit);
            double startCost = workers.Average(worker => worker.TotalProcessorTime.TotalSeconds);
            Console.WriteLine(
                $"{count} workers: all joined {joining.Elapsed.TotalSeconds:F0} s after the last was started (target 180), " +
                $"having used {startCost:F1} s of processor time each");

            Usage busy = await MeasureAsync(pool, workers);
            firstRate ??= busy.Evaluations;
            Console.WriteLine(
                $"  working: {busy.Evaluations:F0} evaluations a second, {busy.Evaluations / firstRate:P0} of the first (target 50%); " +
                $"{busy.Evaluations / (busy.WorkersTime + busy.CoordinatorTime):F0} a second of processor time");

            await enough.CancelAsync();
            await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Usage idle = await MeasureAsync(pool, workers);
            Console.WriteLine(
                $"  waiting, for each worker: its processor time {idle.WorkersTime / count * 1e3:F1} ms/s, " +
                $"the coordinator's {idle.CoordinatorTime / count * 1e3:F2} ms/s, {(double)idle.Connections / count:F1} connections, " +
                $"{idle.Bytes / count:F0} bytes/s, {workers.Average(worker => worker.WorkingSet64) / 1e6:F0} MB; " +
                $"{(await pool.WorkersAsync()).Count} are still members");
        }
    }

    private static async Task<Usage> MeasureAsync(ComputePool pool, Process[] workers)
    {
        await Task.Delay(Settling);
        (_, long bytesBefore) = await ReadSocketsAsync(workers);
        Usage before = await ReadTotalsAsync(pool, workers);
        double start = ProcessClock.Wall;
        await Task.Delay(Window);
        Usage after = await ReadTotalsAsync(pool, workers);
        double seconds = ProcessClock.Wall - start;
        (int connections, long bytesAfter) = await ReadSocketsAsync(workers);
        return new Usage(
            (after.Evaluations - before.Evaluations) / seconds,
            (after.WorkersTime - before.WorkersTime) / seconds,
            (after.CoordinatorTime - before.CoordinatorTime) / seconds,
            connections,
            (bytesAfter - bytesBefore) / seconds);
    }

    private static async Task<Usage> ReadTotalsAsync(ComputePool pool, Process[] workers)
    {
        Array.ForEach(workers, worker => worker.Refresh());
        double workersTime = workers.Sum(worker => worker.TotalProcessorTime.TotalSeconds);
        long evaluations = (await pool.WorkersAsync()).Sum(worker => worker.Evaluations);
        return new Usage(evaluations, workersTime, Environment.CpuUsage.TotalTime.TotalSeconds);
    }

    /// <summary>The workers' open connections, and the bytes that have crossed them in both directions.</summary>
    private static async Task<(int Connections, long Bytes)> ReadSocketsAsync(Process[] workers)
    {
        string table = await Subprocess.RunAsync("ss", ["--tcp", "--info", "--numeric", "--processes", "--oneline"]);
        string[] owners = [.. workers.Select(worker => $"pid={worker.Id},")];
        string[] rows = [.. table.Split('\n').Where(row => owners.Any(owner => row.Contains(owner, StringComparison.Ordinal)))];
        IEnumerable<Match> counters = rows.SelectMany(row => ByteCounter().Matches(row));
        return (rows.Length, counters.Sum(counter => long.Parse(counter.Groups[1].Value, CultureInfo.InvariantCulture)));
    }

    [GeneratedRegex(@"bytes_(?:sent|received):(\d+)")]
    private static partial Regex ByteCounter();

    /// <summary>Totals so far, or their rates over a window.</summary>
    private sealed record Usage(double Evaluations, double WorkersTime, double CoordinatorTime, int Connections = 0, double Bytes = 0);
}
