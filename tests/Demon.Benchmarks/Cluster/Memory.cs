using System.Diagnostics;
using Demon.Cluster;

namespace Demon.Benchmarks.Cluster;

/// <summary>Large populations and long runs.</summary>
internal static class Memory
{
    // Short trajectories leave the coordinator's share of the time as large as it can be.
    private static readonly string[] Short = ["search.events=1000", "search.max_events=0", "simulation.events=1e5"];

    public static async Task PopulationAsync()
    {
        foreach (string algorithm in (string[])["ga", "cma-es"])
        {
            using var testbed = new Testbed();

            // Without the linear stage, every generation has all the parameters.
            string[] settings = [.. Short, $"search.algorithm={algorithm}", "protocol.linear_path=false"];
            double small, large;
            await using (ComputePool pool = await Testbed.StartPoolAsync(2))
            {
                small = await SecondsAsync(pool, 10_000, generations: 8);
                large = await SecondsAsync(pool, 100_000, generations: 3);
            }

            string[] options = [.. settings.Append("search.population=100000").SelectMany(setting => (string[])["--set", setting])];
            double train = await PeakAsync(
                testbed.Start("demon", ["train", "velocity", "--out", "run", .. options, "--set", "search.generations=2"]));
            double resume = await PeakAsync(testbed.Start("demon", "resume", "run", "--set", "search.generations=4"));
            Console.WriteLine(
                $"{algorithm}: a generation of 10,000 takes {small:F3} s and one of 100,000 {large:F3} s, " +
                $"{large / small:F1} times as long (target 12); " +
                $"peak memory {train:F0} MB to train and {resume:F0} MB to resume (target 1000)");

            async Task<double> SecondsAsync(ComputePool pool, int population, int generations) => (await testbed.TimeGenerationsAsync(
                pool, Testbed.TrainingOf(
                    "velocity", [.. settings, $"search.population={population}", $"search.generations={generations}"]))).Average();
        }
    }

    /// <summary>The default network, on the shortest trajectories there are.</summary>
    public static async Task MillionAsync()
    {
        foreach (string algorithm in (string[])["cma-es", "ga"])
        {
            using var testbed = new Testbed();
            string[] settings =
            [
                $"search.algorithm={algorithm}", "search.population=1000000", "search.generations=1", "search.events=128",
                "search.max_events=0", "simulation.events=1e5", "simulation.burn_in=0",
            ];
            string[] options = [.. settings.SelectMany(setting => (string[])["--set", setting])];
            double train = await PeakAsync(testbed.Start("demon", ["train", "position", "--out", "run", .. options]));
            double resume = await PeakAsync(testbed.Start("demon", "resume", "run", "--set", "search.generations=2"));
            long checkpoint = new DirectoryInfo(Path.Combine(testbed.Folder, "run", "checkpoints")).GetFiles().Max(file => file.Length);
            Console.WriteLine(
                $"{algorithm}, population 1,000,000: peak memory {train:F0} MB to train and {resume:F0} MB to resume (target 3000); " +
                $"a checkpoint is {checkpoint / 1e3:F0} kB");
        }
    }

    public static async Task GenerationsAsync()
    {
        using var testbed = new Testbed();
        await using ComputePool pool = await Testbed.StartPoolAsync(0, Testbed.Loopback);
        Process worker = testbed.Worker(pool);
        await testbed.TimeGenerationsAsync(
            pool, Testbed.TrainingOf("velocity", [.. Short, "search.population=8", "search.generations=10000"]), generation =>
        {
            if (generation % 2000 != 0) return;
            worker.Refresh();
            Console.WriteLine(
                $"generation {generation,5}: coordinator's live heap {GC.GetTotalMemory(forceFullCollection: true) / 1e6:F1} MB, " +
                $"resident {Environment.WorkingSet / 1e6:F0} MB; worker resident {worker.WorkingSet64 / 1e6:F0} MB");
        });
    }

    private static async Task<double> PeakAsync(Process process)
    {
        long peak = 0;
        for (; !process.HasExited; await Task.Delay(20))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It has just ended.
            }
        }

        return process.ExitCode == 0 ? peak / 1e6 : throw new InvalidOperationException($"demon ended with {process.ExitCode}.");
    }
}
