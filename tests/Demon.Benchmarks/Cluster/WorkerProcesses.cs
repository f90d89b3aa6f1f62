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
        using var rig = new Rig();
        await using ComputePool local = await Rig.FarmAsync(2), remote = await Rig.FarmAsync(0, Rig.Loopback);
        rig.Worker(remote);
        rig.Worker(remote);
        await Rig.UntilWorkersAsync(remote, 2);

        // Interleaved, after one turn each to warm up.
        List<double> threads = [], workers = [];
        for (int turn = 0; turn < 4; turn++)
        {
            foreach ((ComputePool pool, List<double> times) in new[] { (local, threads), (remote, workers) })
            {
                double[] seconds = await rig.TimeGenerationsAsync(pool, Rig.TrainingOf("paper-velocity", "search.generations=4"));
                if (turn > 0) times.Add(seconds.Average());
            }
        }

        Console.WriteLine(
            $"paper-velocity, a generation: {Rig.Median(threads):F3} s on two threads, {Rig.Median(workers):F3} s on two one-thread workers: " +
            $"{Rig.Median(threads) / Rig.Median(workers):P1} of the rate (target 90%)");
    }

    public static async Task RecoveryAsync()
    {
        using var rig = new Rig();
        using var enough = new CancellationTokenSource();
        await using ComputePool pool = await Rig.FarmAsync(0, Rig.Loopback);
        Process[] crew = [rig.Worker(pool), rig.Worker(pool), rig.Worker(pool)];
        await Rig.UntilWorkersAsync(pool, 3);
        List<double> ends = [];
        var callbacks = new TrainingCallbacks(_ => { lock (ends) ends.Add(ProcessClock.Wall); });
        Task training = pool.TrainAsync(
            Rig.TrainingOf("velocity", "search.generations=1000000", "search.max_events=0"), null, callbacks, enough.Token);

        await ReportAsync("no fault", () => { });
        await ReportAsync("one worker of three is killed", crew[0].Kill);

        // A stopped process is like a machine that has lost its power: its connection stays open.
        if (!OperatingSystem.IsWindows())
            await ReportAsync("one of two is frozen", () => Process.Start("sh", ["-c", $"kill -STOP {crew[1].Id}"]).WaitForExit());
        await ReportAsync("all are killed, and a new one is started", () =>
        {
            Array.ForEach(crew, worker => worker.Kill());
            rig.Worker(pool);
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
