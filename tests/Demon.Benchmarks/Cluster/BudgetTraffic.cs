using System.Runtime;
using Demon.Cluster;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Hosting;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Experiments.Scenarios;

namespace Demon.Benchmarks.Cluster;

/// <summary>
/// What a budget's starts cost a coordinator with one real worker of one thread, beyond an idle cluster, and what that worker does against
/// a local thread. Each trial continues the same saved search, from the end of its ordinary search to the end of its last stint.
/// </summary>
internal static class BudgetTraffic
{
    private const double IdleSeconds = 30;

    public static async Task RunAsync()
    {
        await MeasureAsync("position", effort: 1.5e10);
        await MeasureAsync("erasure", effort: 6e10);
    }

    private static async Task MeasureAsync(string preset, double effort)
    {
        var experiment = Experiment.Load(preset);
        var ordinary = new Training(experiment.Problem(), experiment.Search);
        await using (ComputePool pool = await Testbed.StartPoolAsync(Environment.ProcessorCount))
            await pool.TrainAsync(ordinary, store: null, new TrainingCallbacks(null), default);
        using var saved = new MemoryStream();
        ordinary.Save(new BinaryWriter(saved));
        Training Extended() => Training.Load(
            experiment.Problem(),
            experiment.Search with { Budget = ordinary.Outcome!.Cost + (long)effort },
            new BinaryReader(new MemoryStream(saved.ToArray())));

        Use local;
        await using (ComputePool pool = await Testbed.StartPoolAsync(threads: 1)) local = await TrainAsync(pool, Extended(), () => 0);
        Console.WriteLine($"{preset}: a local thread takes {local.Seconds:F1} s for the starts of {effort:0.0e0} events");
        foreach (double delay in (double[])[0, 0.025])
        {
            (Use used, Use idle) = await TrainRemotelyAsync(Extended(), delay);
            double megabytes = (used.Bytes - idle.Bytes * used.Seconds / idle.Seconds) / 1e6 / local.Seconds;
            double milliseconds = 1e3 * (used.Processor - idle.Processor * used.Seconds / idle.Seconds) / local.Seconds;
            Console.WriteLine(
                $"  with {1e3 * delay:F0} ms each way a worker does {local.Seconds / used.Seconds:P0} of that (target 90%); " +
                $"for each second of it, {megabytes:F3} MB (target 0.2) and {milliseconds:F1} ms of the coordinator (target 2)");
        }
    }

    private static async Task<(Use Used, Use Idle)> TrainRemotelyAsync(Training training, double delay)
    {
        using var testbed = new Testbed();
        int port = DelayingRelay.FreePort();
        using var relay = new DelayingRelay(port, delay);
        var network = new NetworkOptions { Listen = $"127.0.0.1:{port}", Advertise = relay.Address };
        await using ComputePool pool = await Testbed.StartPoolAsync(threads: 0, network);
        testbed.Worker(pool);
        await Testbed.UntilWorkersAsync(pool, 1);
        Use used = await TrainAsync(pool, training, () => relay.Bytes);
        var before = Use.Now(relay.Bytes);
        await Task.Delay(TimeSpan.FromSeconds(IdleSeconds));
        return (used, Use.Now(relay.Bytes).Since(before));
    }

    private static async Task<Use> TrainAsync(ComputePool pool, Training training, Func<long> bytes)
    {
        using var folder = new TemporaryFolder();
        List<Use> marks = [];
        var callbacks = new TrainingCallbacks(_ => marks.Add(Use.Now(bytes())));
        await pool.TrainAsync(training, new CheckpointStore(folder.Root, ""), callbacks, default);
        return marks[^1].Since(marks[0]);
    }

    private sealed record Use(double Seconds, double Processor, long Bytes)
    {
        /// <summary>Compiling is left out, since a process does it once however much it coordinates.</summary>
        public static Use Now(long bytes) =>
            new(ProcessClock.Wall, (Environment.CpuUsage.TotalTime - JitInfo.GetCompilationTime()).TotalSeconds, bytes);

        public Use Since(Use start) => new(Seconds - start.Seconds, Processor - start.Processor, Bytes - start.Bytes);
    }
}
