using Demon.Cluster;
using Demon.Cluster.Hosting;
using Demon.Cluster.Membership;
using Demon.Evolution.Rounds;
using Serilog.Core;

namespace Demon.Benchmarks.Cluster;

/// <summary>What the wire costs a coordinator, measured against a worker process whose objective takes no time.</summary>
internal sealed class MessageCosts : IEvaluator
{
    public const string ImitationWorker = "imitation";

    private const int SmallGenome = 80, LargeGenome = 9000, InFlight = 32;

    public static Task WorkAsync(string[] arguments)
    {
        var options = new WorkerOptions { Join = arguments[0], Threads = 1, Network = new() { Keys = arguments.ElementAtOrDefault(1) } };
        return new WorkerNode(options, _ => new MessageCosts()).RunAsync(default);
    }

    public static async Task RunAsync()
    {
        foreach (bool tls in (bool[])[false, true])
        {
            using var testbed = new Testbed();
            string[] keys = tls ? [testbed.Folder] : [];
            if (tls) ClusterKeys.Generate(testbed.Folder);
            var options = new ComputePoolOptions(0, Testbed.Loopback with { Keys = keys.FirstOrDefault() });
            await using ComputePool pool =
                await ComputePool.StartAsync(options, _ => new MessageCosts(), () => OneJob(1), Logger.None, default);
            testbed.Start("Demon.Benchmarks", ["cluster", ImitationWorker, pool.Address!, .. keys]);
            await RepeatAsync(pool, SmallGenome, InFlight, seconds: 4);

            (double roundTrip, _) = await RepeatAsync(pool, SmallGenome, inFlight: 1, seconds: 1);
            (_, double small) = await RepeatAsync(pool, SmallGenome, InFlight, seconds: 2);
            (_, double large) = await RepeatAsync(pool, LargeGenome, InFlight, seconds: 2);
            Console.WriteLine(
                $"{(tls ? "TLS" : "plain")}: round trip {roundTrip * 1e3:F2} ms; coordinator's processor time {small * 1e6:F0} us a job, " +
                $"and {(large - small) / (LargeGenome - SmallGenome) / sizeof(double) * 1e9:F1} ns a byte of genome");
        }
    }

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation) =>
        results.Clear();

    private static Round OneJob(int dimension) => new(new Workload("nothing", 1, Tally.Width), new double[dimension], dimension, 0);

    /// <summary>Wall seconds and this process's processor seconds, for each job.</summary>
    private static async Task<(double Wall, double Processor)> RepeatAsync(ComputePool pool, int dimension, int inFlight, double seconds)
    {
        Round round = OneJob(dimension);
        await pool.EvaluateAsync(round, default).WaitAsync(TimeSpan.FromMinutes(2));
        (double start, TimeSpan used) = (ProcessClock.Wall, Environment.CpuUsage.TotalTime);
        int jobs = 0;
        await Task.WhenAll(Enumerable.Range(0, inFlight).Select(async _ =>
        {
            for (; ProcessClock.Wall < start + seconds; Interlocked.Increment(ref jobs)) await pool.EvaluateAsync(round, default);
        }));
        return ((ProcessClock.Wall - start) / jobs, (Environment.CpuUsage.TotalTime - used).TotalSeconds / jobs);
    }
}
