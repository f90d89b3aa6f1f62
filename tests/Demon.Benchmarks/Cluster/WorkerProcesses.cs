using System.Diagnostics;
using Demon.Cluster;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Hosting;

namespace Demon.Benchmarks.Cluster;

/// <summary>What real worker processes cost, alive and dying.</summary>
internal static class WorkerProcesses
{
    public static async Task RateAsync()
    {
        using var testbed = new Testbed();
        await using ComputePool local = await Testbed.StartPoolAsync(2);
        await using ComputePool remote = await Testbed.StartPoolAsync(0, Testbed.Loopback);
        testbed.Worker(remote);
        testbed.Worker(remote);
        await Testbed.UntilWorkersAsync(remote, 2);

        // Interleaved, after one turn each to warm up.
        List<double> threads = [], workers = [];
        for (int turn = 0; turn < 4; turn++)
        {
            foreach ((ComputePool pool, List<double> times) in new[] { (local, threads), (remote, workers) })
            {
                var training = Testbed.TrainingOf("paper-velocity", "search.generations=4");
                double[] seconds = await testbed.TimeGenerationsAsync(pool, training);
                if (turn > 0) times.Add(seconds.Average());
            }
        }

        Console.WriteLine(
            $"paper-velocity, a generation: {Testbed.Median(threads):F3} s on two threads, " +
            $"{Testbed.Median(workers):F3} s on two one-thread workers: " +
            $"{Testbed.Median(threads) / Testbed.Median(workers):P1} of the rate (target 90%)");
    }

    public static async Task RecoveryAsync()
    {
        using var testbed = new Testbed();
        using var enough = new CancellationTokenSource();
        await using ComputePool pool = await Testbed.StartPoolAsync(0, Testbed.Loopback);
        Process[] processes = [testbed.Worker(pool), testbed.Worker(pool), testbed.Worker(pool)];
        await Testbed.UntilWorkersAsync(pool, 3);
        List<double> ends = [];
        var callbacks = new TrainingCallbacks(_ => { lock (ends) ends.Add(ProcessClock.Wall); });
        Task training = pool.TrainAsync(
            Testbed.TrainingOf("velocity", "search.generations=1000000", "search.max_events=0"), null, callbacks, enough.Token);

        await ReportAsync("no fault", () => { });
        await ReportAsync("one worker of three is killed", processes[0].Kill);

        // A stopped process is like a machine that has lost its power: its connection stays open.
        if (!OperatingSystem.IsWindows())
            await ReportAsync("one of two is frozen", () => Process.Start("sh", ["-c", $"kill -STOP {processes[1].Id}"]).WaitForExit());
        await ReportAsync("all are killed, and a new one is started", () =>
        {
            Array.ForEach(processes, worker => worker.Kill());
            testbed.Worker(pool);
        });
        await enough.CancelAsync();
        await training.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        async Task ReportAsync(string fault, Action inflict)
        {
            double start = ProcessClock.Wall;
            inflict();
            double[] after;
            do
            {
                await Task.Delay(100);
                if (ProcessClock.Wall > start + 120) throw new TimeoutException("Work did not flow again.");
                lock (ends) after = [.. ends.Where(end => end > start)];
            }
            while (after.Length < 200);
            double longest = after.Zip(after.Prepend(start), (end, before) => end - before).Max();
            Console.WriteLine($"longest wait for a generation, {fault}: {longest:F2} s (target 15 s)");
        }
    }
}
