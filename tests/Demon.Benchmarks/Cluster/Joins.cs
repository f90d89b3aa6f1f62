using System.Diagnostics;
using Demon.Cli;
using Demon.Cluster;
using Demon.Cluster.Membership;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace Demon.Benchmarks.Cluster;

/// <summary>
/// Workers that come and go, over TLS. Each is a real <see cref="WorkerNode"/> that passes the test job and then leaves, but all are in
/// one process. This process is the coordinator.
/// </summary>
internal static class Joins
{
    public const string VisitorsCommand = "visitors";

    private const int Count = 3000, AtOnce = 8;

    public static async Task RunAsync()
    {
        using var testbed = new Testbed();
        ClusterKeys.Generate(testbed.Folder);
        await using ComputePool pool = await Testbed.StartPoolAsync(0, Testbed.Loopback with { Keys = testbed.Folder });
        var clock = Stopwatch.StartNew();
        Process visitors = testbed.Start("Demon.Benchmarks", "cluster", VisitorsCommand, pool.Address!, testbed.Folder);
        await visitors.WaitForExitAsync();
        if (visitors.ExitCode != 0) throw new InvalidOperationException($"The workers ended with {visitors.ExitCode}.");
        Console.WriteLine(
            $"{Count} workers joined and left in {clock.Elapsed.TotalSeconds:F0} s (target 600); the coordinator used " +
            $"{Environment.CpuUsage.TotalTime.TotalSeconds:F0} s of processor time and keeps {GC.GetTotalMemory(true) / 1e6:F0} MB");

        await Testbed.UntilWorkersAsync(pool, 0);
        clock.Restart();
        testbed.Start("demon", "worker", "--join", pool.Address!, "--threads", "1", "--keys", testbed.Folder);
        await Testbed.UntilWorkersAsync(pool, 1);
        Console.WriteLine($"the next, a process of its own, joined {clock.Elapsed.TotalSeconds:F1} s after its start");
    }

    public static Task VisitAsync(string address, string keys) =>
        Parallel.ForAsync(0, Count, new ParallelOptions { MaxDegreeOfParallelism = AtOnce }, async (_, _) =>
        {
            using var admitted = new CancellationTokenSource();
            using Logger log = new LoggerConfiguration().WriteTo.Sink(new AdmissionSink(admitted)).CreateLogger();
            var options = new WorkerOptions { Join = address, Threads = 1, Network = new() { Keys = keys }, Log = log };
            try
            {
                await new WorkerNode(options, Features.BuildEvaluator).RunAsync(admitted.Token);
            }
            catch (OperationCanceledException) when (admitted.IsCancellationRequested)
            {
                // It has left.
            }
        });

    private sealed class AdmissionSink(CancellationTokenSource admitted) : ILogEventSink
    {
        public void Emit(LogEvent logEvent)
        {
            if (logEvent.MessageTemplate.Text.StartsWith("Joined the coordinator", StringComparison.Ordinal)) admitted.Cancel();
        }
    }
}
